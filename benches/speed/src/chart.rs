//! The ratios of several runs as bars on a logarithmic scale, in SVG.

use crate::report::times;
use crate::summary::SavedRun;

const WIDTH: f64 = 760.0;
const TOP: f64 = 34.0;
const BAR: f64 = 12.0;
/// The space between one figure's bars and the next one's.
const GAP: f64 = 9.0;
/// These differ to the colour-blind too.
const COLORS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

/// Where a ratio lies across the page.
fn x(ratio: f64) -> f64 {
    420.0 + ratio.clamp(0.125, 100.0).log2() * 42.0
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('`', "");
    format!(r#"<text x="{x:.1}" y="{y}" {attributes}>{content}</text>"#)
}

fn bar(left: f64, right: f64, y: f64, color: &str) -> String {
    let width = right - left;
    let height = BAR - 1.0;
    format!(r#"<rect x="{left:.1}" y="{y}" width="{width:.1}" height="{height}" fill="{color}"/>"#)
}

/// A group of bars for each of the figures with these names, and in it one bar for each run.
pub fn draw(names: &[&str], runs: &[SavedRun]) -> String {
    let group = BAR * runs.len() as f64 + GAP;
    let bottom = TOP + group * names.len() as f64;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{}" font-family="sans-serif" font-size="13">"#,
            bottom + 26.0
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(10.0, 20.0, r#"font-weight="bold""#, "How many times as fast boghum is"),
    ];
    for tick in [0.25, 1.0, 4.0, 16.0, 64.0] {
        let shade = if tick == 1.0 { "#333" } else { "#ddd" };
        parts.push(format!(r#"<path d="M{} 30V{bottom}" stroke="{shade}"/>"#, x(tick)));
        parts.push(text(x(tick), bottom + 16.0, r#"text-anchor="middle""#, &format!("{tick}×")));
    }
    for (row, name) in names.iter().enumerate() {
        parts.push(text(10.0, TOP + group * (row as f64 + 0.5), "", name));
    }
    for (place, (run, color)) in runs.iter().zip(COLORS.iter().cycle()).enumerate() {
        let legend = 300.0 + 75.0 * place as f64;
        parts.push(bar(legend, legend + BAR, 10.0, color));
        parts.push(text(legend + BAR + 4.0, 20.0, "", &run.name));
        for (row, name) in names.iter().enumerate() {
            let Some(figure) = run.figure(name) else { continue };
            let y = TOP + group * row as f64 + BAR * place as f64;
            let right = x(figure.value.max(1.0));
            parts.push(bar(x(figure.value.min(1.0)), right, y, color));
            parts.push(text(right + 4.0, y + 10.0, r#"font-size="11""#, &times(figure.value)));
        }
    }
    parts.join("\n") + "\n</svg>\n"
}
