//! B16 for a column of one's own. A blob is the units of one text, each with its low byte first.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use boghum::{B16Decoder, B16Encoder};
use pyo3::prelude::*;

use crate::columns::{Builder, Column};
use crate::failure::{Failure, Outcome, Text};
use crate::interruptible;
use crate::request::Sought;

/// Call it without the GIL, which the thread that has the lock may be waiting for.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn units_of<'u>(blob: &[u8], units: &'u mut Vec<u16>) -> Outcome<&'u [u16]> {
    let (pairs, []) = blob.as_chunks() else {
        return Err(Failure::Input("this is not B16: it has an odd number of bytes".into()));
    };
    units.clear();
    units.extend(pairs.iter().copied().map(u16::from_le_bytes));
    Ok(units)
}

fn encode(encoder: &mut B16Encoder, text: &str, units: &mut Vec<u16>) -> Vec<u8> {
    units.clear();
    encoder.encode(text, units);
    units.iter().flat_map(|unit| unit.to_le_bytes()).collect()
}

fn decode(decoder: &B16Decoder, blob: &[u8], units: &mut Vec<u16>) -> Outcome<String> {
    let mut text = String::new();
    decoder.decode(units_of(blob, units)?, &mut text)?;
    Ok(text)
}

#[pyclass(frozen, module = "boghum._native")]
pub struct Table {
    table: boghum::Table,
    encoder: Mutex<B16Encoder>,
    decoder: B16Decoder,
}

impl Table {
    fn new(table: boghum::Table) -> Outcome<Table> {
        let (encoder, decoder) = (B16Encoder::new(&table)?, B16Decoder::new(&table)?);
        Ok(Table { table, encoder: Mutex::new(encoder), decoder })
    }
}

#[pymethods]
impl Table {
    #[staticmethod]
    fn builtin(py: Python, name: &str) -> Outcome<Table> {
        py.detach(|| Table::new(boghum::Table::builtin(name)?))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> Outcome<Table> {
        py.detach(|| Table::new(boghum::Table::load(path)?))
    }

    #[staticmethod]
    fn from_tsv(py: Python, tsv: &str) -> Outcome<Table> {
        py.detach(|| Table::new(boghum::Table::from_tsv(tsv)?))
    }

    fn name(&self) -> Option<&'static str> {
        self.table.name()
    }

    fn to_tsv(&self) -> String {
        self.table.to_tsv()
    }

    fn encode(&self, py: Python, text: Text) -> Vec<u8> {
        py.detach(|| encode(&mut locked(&self.encoder), &text.0, &mut Vec::new()))
    }

    fn decode(&self, py: Python, blob: &[u8]) -> Outcome<String> {
        py.detach(|| decode(&self.decoder, blob, &mut Vec::new()))
    }

    fn encode_column(&self, py: Python, texts: Column) -> Outcome<Builder> {
        py.detach(|| {
            let (mut encoder, mut units) = (locked(&self.encoder), Vec::new());
            let mut blobs = Builder::with_offsets();
            for row in 0..texts.rows {
                blobs
                    .push_blob(texts.text(row)?.map(|text| encode(&mut encoder, text, &mut units)));
            }
            Ok(blobs)
        })
    }

    fn decode_column(&self, py: Python, blobs: Column) -> Outcome<Builder> {
        py.detach(|| {
            let (mut texts, mut units) = (Builder::with_offsets(), Vec::new());
            for row in 0..blobs.rows {
                let text = blobs.blob(row)?.map(|blob| decode(&self.decoder, blob, &mut units));
                texts.push_blob(text.transpose()?);
            }
            Ok(texts)
        })
    }
}

#[pyclass(frozen, module = "boghum._native")]
pub struct Trainer(Mutex<Option<boghum::Trainer>>);

#[pymethods]
impl Trainer {
    #[new]
    fn new(lang: &str) -> Outcome<Trainer> {
        Ok(Trainer(Mutex::new(Some(boghum::Trainer::new(lang.parse()?)))))
    }

    fn add(&self, py: Python, text: Text) {
        py.detach(|| locked(&self.0).iter_mut().for_each(|trainer| trainer.add(&text.0)));
    }

    fn finish(&self, py: Python) -> Outcome<Table> {
        let trainer = py.detach(|| locked(&self.0).take());
        let trainer = trainer.ok_or_else(|| Failure::Input("this trainer has finished".into()))?;
        let train = || Table::new(trainer.finish()?);
        interruptible::on_thread(py, &boghum::Cancel::new(), Duration::ZERO, train)
    }
}

#[pyclass(frozen, module = "boghum._native")]
pub struct Matcher(Mutex<boghum::Matcher>);

#[pymethods]
impl Matcher {
    #[new]
    fn new(py: Python, table: &Table, sought: Sought) -> Outcome<Matcher> {
        py.detach(|| {
            Ok(Matcher(Mutex::new(boghum::Matcher::new(&table.table, &sought.pattern()?))))
        })
    }

    fn is_match(&self, py: Python, blob: &[u8]) -> Outcome<bool> {
        py.detach(|| Ok(locked(&self.0).is_match(units_of(blob, &mut Vec::new())?)))
    }

    /// A byte for each row, which is 1 if it matches.
    fn match_column(&self, py: Python, blobs: Column) -> Outcome<Builder> {
        py.detach(|| {
            let (mut matcher, mut units) = (locked(&self.0), Vec::new());
            let mut answers = Builder::default();
            for row in 0..blobs.rows {
                let units = blobs.blob(row)?.map(|blob| units_of(blob, &mut units)).transpose()?;
                answers.push_fixed(units.map(|units| [u8::from(matcher.is_match(units))]));
            }
            Ok(answers)
        })
    }
}
