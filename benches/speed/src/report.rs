//! Printing tables, and holding the results against their targets.

use std::process::ExitCode;

use serde::{Deserialize, Serialize};

/// A result that can be compared between runs and between sources.
#[derive(Serialize, Deserialize)]
pub struct Figure {
    pub name: String,
    pub value: f64,
    pub measure: Measure,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Measure {
    /// How many times as fast boghum is as a peer.
    Speed,
    /// The same, for a figure that the chart shows.
    ChartedSpeed,
    /// Bytes on disk, as a share of the text.
    Size,
}

impl Figure {
    pub fn text(&self) -> String {
        match self.measure {
            Measure::Speed | Measure::ChartedSpeed => times(self.value),
            Measure::Size => format!("{:.3}", self.value),
        }
    }
}

struct Verdict {
    measure: String,
    value: f64,
    target: String,
    is_met: bool,
}

#[derive(Default)]
pub struct Report {
    pub figures: Vec<Figure>,
    verdicts: Vec<Verdict>,
    disagreements: Vec<String>,
}

impl Report {
    pub fn figure(&mut self, name: impl Into<String>, value: f64, measure: Measure) {
        self.figures.push(Figure { name: name.into(), value, measure });
    }

    pub fn at_least(&mut self, measure: impl Into<String>, value: f64, least: f64) {
        let target = format!("at least {least}");
        self.verdicts.push(Verdict {
            measure: measure.into(),
            value,
            target,
            is_met: value >= least,
        });
    }

    pub fn at_most(&mut self, measure: impl Into<String>, value: f64, most: f64) {
        let target = format!("at most {most}");
        self.verdicts.push(Verdict {
            measure: measure.into(),
            value,
            target,
            is_met: value <= most,
        });
    }

    /// Notes answers that differ. The run goes on, so that it shows them all.
    pub fn check(&mut self, agree: bool, what: impl FnOnce() -> String) {
        if !agree {
            self.disagreements.push(what());
        }
    }

    pub fn finish(self) -> ExitCode {
        if !self.verdicts.is_empty() {
            heading("Targets", &["Measure", "Value", "Target", "Result"]);
        }
        for Verdict { measure, value, target, is_met } in self.verdicts {
            let result = if is_met { "pass" } else { "**MISS**" };
            row([measure, format!("{value:.3}"), target, result.into()]);
        }
        if self.disagreements.is_empty() {
            println!("\nAll answers agree.");
            return ExitCode::SUCCESS;
        }
        println!("\n## Answers that differ\n");
        self.disagreements.iter().for_each(|what| println!("- {what}"));
        ExitCode::FAILURE
    }
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{:.*}", if seconds < 1e-3 { 3 } else { 2 }, seconds * 1e3)
}

pub fn times(ratio: f64) -> String {
    format!(
        "{:.*}×",
        if ratio < 0.1 {
            3
        } else if ratio < 3.0 {
            2
        } else {
            1
        },
        ratio
    )
}

pub fn heading(title: &str, columns: &[&str]) {
    let rule = "--:|".repeat(columns.len() - 1);
    println!("\n## {title}\n\n| {} |\n|---|{rule}", columns.join(" | "));
}

pub fn row(cells: impl IntoIterator<Item = String>) {
    let cells: Vec<String> = cells.into_iter().map(|cell| cell.replace('|', "\\|")).collect();
    println!("| {} |", cells.join(" | "));
}
