//! Ratio against text size, as SVG.

use std::fmt::{self, Write};

const COLOURS: [&str; 7] =
    ["#0072B2", "#009E73", "#56B4E9", "#999999", "#CC79A7", "#D55E00", "#E69F00"];
const LEFT: f64 = 60.0;
const RIGHT: f64 = 610.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 380.0;

/// A line for each method, through its ratio at each of `sizes`.
pub fn svg(sizes: &[usize], methods: &[(&str, Vec<f64>)]) -> Result<String, fmt::Error> {
    let x = |bytes: usize| LEFT + (RIGHT - LEFT) * (bytes as f64 / 25.0).ln() / 4000f64.ln();
    let y = |ratio: f64| BOTTOM - (BOTTOM - TOP) * ratio;
    let (width, height, centre) = (RIGHT - LEFT, BOTTOM - TOP, (LEFT + RIGHT) / 2.0);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="800" height="430" viewBox="0 0 800 430" font-family="sans-serif" font-size="13">
<rect width="800" height="430" fill="#fff"/>
<clipPath id="chart"><rect x="{LEFT}" y="{TOP}" width="{width}" height="{height}"/></clipPath>
<text x="{LEFT}" y="24" font-size="15">Compressed size as a fraction of UTF-16, on Uyghur news (lower is better)</text>
<text x="{centre}" y="420" text-anchor="middle">Size of the text in UTF-16</text>
"##
    );
    for ratio in (0..=5).map(|step| f64::from(step) / 5.0) {
        let (y, label_x) = (y(ratio), LEFT - 8.0);
        writeln!(svg, r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/>"##)?;
        let y = y + 4.0;
        writeln!(svg, r#"<text x="{label_x}" y="{y:.1}" text-anchor="end">{ratio:.1}</text>"#)?;
    }
    for (bytes, label) in [(100, "100 B"), (1000, "1 kB"), (10_000, "10 kB"), (100_000, "100 kB")] {
        let (x, y) = (x(bytes), BOTTOM + 18.0);
        writeln!(svg, r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#ddd"/>"##)?;
        writeln!(svg, r#"<text x="{x:.1}" y="{y}" text-anchor="middle">{label}</text>"#)?;
    }
    for (row, ((name, ratios), colour)) in methods.iter().zip(COLOURS).enumerate() {
        // boghum's own methods come first, and are drawn solid.
        let stroke = if row < 3 {
            r#"stroke-width="3""#
        } else {
            r#"stroke-width="2" stroke-dasharray="6 3""#
        };
        let style = format!(r#"fill="none" stroke="{colour}" {stroke}"#);
        let point = |(&size, &ratio)| format!("{:.1},{:.1}", x(size), y(ratio));
        let points = sizes.iter().zip(ratios).map(point).collect::<Vec<_>>().join(" ");
        writeln!(svg, r#"<polyline points="{points}" {style} clip-path="url(#chart)"/>"#)?;
        let (x, y) = (RIGHT + 20.0, TOP + 12.0 + 24.0 * row as f64);
        writeln!(svg, r#"<path d="M{x} {y}h26" {style}/>"#)?;
        writeln!(svg, r#"<text x="{}" y="{}">{name}</text>"#, x + 34.0, y + 4.0)?;
    }
    Ok(svg + "</svg>\n")
}
