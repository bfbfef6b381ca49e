//! Hits for Python, whose attributes are made only when they are read.
//!
//! A program seldom reads all of a hit, and finding its ranges can take longer than the search did.
//! So a `boghum.Hit` starts with nothing but the library's hit, as a [`Found`]. For each attribute its
//! class has a [`LazyAttribute`], which works like `functools.cached_property`: it puts the value in
//! the hit's `__dict__`, where Python looks first from then on.

use std::sync::Arc;

use boghum::Message;
use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDelta, PyDict, PyList, PyString, PyType};
use pyo3::{IntoPyObjectExt, intern};

use crate::failure::Outcome;
use crate::interruptible::{Checks, Interrupt, has_enough_stack};
use crate::rows::quoted;

pub const DAY: i64 = 24 * 60 * 60;
/// The first of January of the year 1, where Python's dates begin.
const FIRST_SECOND: i64 = -719_162 * DAY;
/// The ranges in a text of up to this many bytes are found too soon to let other threads run.
const SHORT_TEXT: usize = 64 << 10;

/// A hit, and the number of its archive in the whole collection.
pub struct Placed {
    pub shard: u32,
    pub hit: boghum::Hit,
}

#[pyclass(frozen, module = "boghum._native")]
struct Found(Arc<Placed>);

/// A list of `boghum.Hit`.
pub fn list<'py>(py: Python<'py>, hits: Vec<Placed>) -> PyResult<Bound<'py, PyList>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let class = CLASS.import(py, "boghum._hit", "Hit")?;
    let new = class.getattr(intern!(py, "__new__"))?;
    let list = PyList::empty(py);
    for placed in hits {
        let hit = new.call1((class,))?;
        attributes(&hit)?.set_item(intern!(py, "_found"), Found(Arc::new(placed)))?;
        list.append(hit)?;
    }
    Ok(list)
}

fn attributes<'py>(hit: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
    Ok(hit.getattr(intern!(hit.py(), "__dict__"))?.cast_into()?)
}

type Reader = for<'py> fn(Python<'py>, &Arc<Placed>) -> PyResult<Bound<'py, PyAny>>;

#[pyclass(frozen, module = "boghum._native")]
pub struct LazyAttribute {
    name: Py<PyString>,
    read: Reader,
}

#[pymethods]
impl LazyAttribute {
    #[new]
    fn new(name: Bound<PyString>) -> PyResult<LazyAttribute> {
        let read: Reader = match name.to_str()? {
            "id" => |py, found| found.hit.message().id().into_bound_py_any(py),
            "text" => |py, found| found.hit.message().text().into_bound_py_any(py),
            "sender" => |py, found| found.hit.message().sender().into_bound_py_any(py),
            "chat" => |py, found| found.hit.message().chat().into_bound_py_any(py),
            "date" => |py, found| date(py, found.hit.message()),
            "fields" => |py, found| fields(py, found.hit.message()),
            "score" => |py, found| found.hit.score().into_bound_py_any(py),
            "ranges" => |py, found| ranges(py, found)?.into_bound_py_any(py),
            "shard" => |py, found| found.shard.into_bound_py_any(py),
            other => return Err(PyAttributeError::new_err(format!("a hit has no {other:?}"))),
        };
        Ok(LazyAttribute { name: name.unbind(), read })
    }

    fn __get__<'py>(
        this: Bound<'py, Self>,
        hit: Bound<'py, PyAny>,
        _class: Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if hit.is_none() {
            return Ok(this.into_any());
        }
        let py = this.py();
        let found = hit.getattr(intern!(py, "_found"))?.cast_into::<Found>()?;
        let value = (this.get().read)(py, &found.get().0)?;
        attributes(&hit)?.set_item(&this.get().name, &value)?;
        Ok(value)
    }
}

fn date<'py>(py: Python<'py>, message: &Message) -> PyResult<Bound<'py, PyAny>> {
    static EPOCH: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let Some(date) = message.date() else { return Ok(py.None().into_bound(py)) };
    // An archive may have dates in the year 0, which become the first that Python has.
    let is_too_early = date.unix_seconds() < FIRST_SECOND;
    let seconds = if is_too_early { FIRST_SECOND } else { date.unix_seconds() };
    let microseconds = if is_too_early { 0 } else { date.nanoseconds() / 1000 };
    let days = seconds.div_euclid(DAY) as i32;
    let since = PyDelta::new(py, days, seconds.rem_euclid(DAY) as i32, microseconds as i32, false)?;
    EPOCH.import(py, "boghum._dates", "EPOCH")?.add(since)
}

/// A message's other fields as a JSON object, if it has any.
pub fn fields_as_json(message: &Message) -> Option<String> {
    let members = message.fields().map(|(name, json)| format!("{}:{json}", quoted(name)));
    let members = Vec::from_iter(members);
    (!members.is_empty()).then(|| format!("{{{}}}", members.join(",")))
}

fn fields<'py>(py: Python<'py>, message: &Message) -> PyResult<Bound<'py, PyAny>> {
    static LOADS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    match fields_as_json(message) {
        Some(json) => LOADS.import(py, "json", "loads")?.call1((json,)),
        None => Ok(PyDict::new(py).into_any()),
    }
}

fn ranges(py: Python, found: &Arc<Placed>) -> Outcome<Vec<(usize, usize)>> {
    if found.hit.message().text().len() <= SHORT_TEXT && has_enough_stack() {
        return Ok(character_ranges(&found.hit));
    }
    let found = Arc::clone(found);
    Interrupt::default().run(py, Checks::Seldom, move |_| Ok(character_ranges(&found.hit)))
}

/// The library counts bytes, and Python characters.
fn character_ranges(hit: &boghum::Hit) -> Vec<(usize, usize)> {
    let text = hit.message().text();
    let mut bytes = 0;
    let mut characters = 0;
    let mut index = |byte: usize| {
        characters += text[bytes..byte].chars().count();
        bytes = byte;
        characters
    };
    hit.ranges().into_iter().map(|range| (index(range.start), index(range.end))).collect()
}
