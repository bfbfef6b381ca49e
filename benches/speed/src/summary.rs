//! The figures of several runs, side by side.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::chart;
use crate::report::{Figure, Measure, heading, row, times};
use crate::work::load;

pub struct SavedRun {
    pub name: String,
    pub figures: Vec<Figure>,
}

impl SavedRun {
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.name == name)
    }
}

/// Prints a row for each figure and a column for each run.
pub fn print(paths: &[PathBuf], chart: Option<&Path>) -> Result<()> {
    let mut runs = Vec::new();
    for path in paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
        runs.push(SavedRun { name, figures: load(path)? });
    }
    let mut rows: Vec<&Figure> = Vec::new();
    for figure in runs.iter().flat_map(|run| &run.figures) {
        if rows.iter().all(|known| known.name != figure.name) {
            rows.push(figure);
        }
    }

    let columns = Vec::from_iter([""].into_iter().chain(runs.iter().map(|run| &*run.name)));
    heading("Summary", &columns);
    for Figure { name, .. } in &rows {
        let cells = runs.iter().map(|run| run.figure(name).map(Figure::text).unwrap_or_default());
        row([name.clone()].into_iter().chain(cells));
    }
    if let Some(path) = chart {
        rows.retain(|figure| figure.measure == Measure::ChartedSpeed);
        let names = Vec::from_iter(rows.iter().map(|figure| &*figure.name));
        std::fs::write(path, chart::draw(&names, &runs))?;
    }
    Ok(())
}

/// Prints what has become of each figure that both runs have. Speeds are ratios to a peer that ran
/// beside boghum, so they can be compared even if the machine was busier for one of the runs.
pub fn print_changes(before: &[Figure], now: &[Figure]) {
    heading("Against the baseline", &["Figure", "Before", "Now", "Gain", "Result"]);
    for new in now {
        let Some(old) = before.iter().find(|old| old.name == new.name) else { continue };
        let gain = match new.measure {
            Measure::Speed | Measure::ChartedSpeed => new.value / old.value,
            Measure::Size => old.value / new.value,
        };
        let result = if gain >= 1.0 { "no worse" } else { "**WORSE**" };
        row([new.name.clone(), old.text(), new.text(), times(gain), result.into()]);
    }
}
