//! Columns in Arrow's layout, as the bytes of their buffers. `_arrow.py` is the other end.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyTuple};

use crate::failure::{Failure, Outcome};

/// A column that comes in: of 64-bit numbers, or of strings or blobs with 64-bit offsets.
#[derive(FromPyObject)]
pub struct Column {
    pub rows: usize,
    /// A bit for each row that has a value, from `first_bit` on. It is empty if all have one.
    validity: PyBackedBytes,
    first_bit: usize,
    /// Each row's number; or each row's offset, and then the end of the last.
    numbers: PyBackedBytes,
    /// The values, from the first offset on.
    data: PyBackedBytes,
}

fn malformed() -> Failure {
    Failure::Input("the Arrow array is malformed".into())
}

impl Column {
    fn has_value(&self, row: usize) -> bool {
        let bit = self.first_bit + row;
        self.validity.get(bit / 8).is_none_or(|byte| byte >> (bit % 8) & 1 == 1)
    }

    fn stored(&self, place: usize) -> Outcome<i64> {
        let bytes = self.numbers.as_chunks().0.get(place).ok_or_else(malformed)?;
        Ok(i64::from_ne_bytes(*bytes))
    }

    pub fn number(&self, row: usize) -> Outcome<Option<i64>> {
        self.has_value(row).then(|| self.stored(row)).transpose()
    }

    pub fn blob(&self, row: usize) -> Outcome<Option<&[u8]>> {
        if !self.has_value(row) {
            return Ok(None);
        }
        let first = self.stored(0)?;
        let offset = |place| self.stored(place).map(|offset| offset.wrapping_sub(first) as usize);
        self.data.get(offset(row)?..offset(row + 1)?).map(Some).ok_or_else(malformed)
    }

    pub fn text(&self, row: usize) -> Outcome<Option<&str>> {
        let text = self.blob(row)?.map(simdutf8::basic::from_utf8).transpose();
        text.map_err(|_| Failure::Input("a string is not valid UTF-8".into()))
    }
}

/// A column that goes out, as its number of rows and then its buffers. It takes values of one kind.
#[derive(Default)]
pub struct Builder {
    pub rows: usize,
    validity: Vec<u8>,
    /// Empty for values of a fixed size.
    offsets: Vec<u8>,
    data: Vec<u8>,
}

impl Builder {
    /// A column of strings or blobs.
    pub fn with_offsets() -> Builder {
        Builder { offsets: 0i64.to_ne_bytes().into(), ..Builder::default() }
    }

    pub fn push_blob(&mut self, value: Option<impl AsRef<[u8]>>) {
        self.begin_row(value.is_some());
        self.data.extend_from_slice(value.as_ref().map_or(&[], AsRef::as_ref));
        self.offsets.extend((self.data.len() as i64).to_ne_bytes());
    }

    pub fn push_fixed<const SIZE: usize>(&mut self, value: Option<[u8; SIZE]>) {
        self.begin_row(value.is_some());
        self.data.extend(value.unwrap_or([0; SIZE]));
    }

    fn begin_row(&mut self, has_value: bool) {
        self.validity.resize(self.rows / 8 + 1, 0);
        self.validity[self.rows / 8] |= u8::from(has_value) << (self.rows % 8);
        self.rows += 1;
    }
}

impl<'py> IntoPyObject<'py> for Builder {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let offsets = Some(&self.offsets).filter(|offsets| !offsets.is_empty());
        let buffers = [Some(&self.validity), offsets, Some(&self.data)].into_iter().flatten();
        (self.rows, Vec::from_iter(buffers.map(|bytes| PyBytes::new(py, bytes)))).into_pyobject(py)
    }
}
