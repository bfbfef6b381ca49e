//! The ratios as bars on a logarithmic scale, in SVG.

use crate::report::Ratio;

const WIDTH: f64 = 760.0;
const ROW: f64 = 22.0;

/// Where a ratio lies across the page.
fn x(ratio: f64) -> f64 {
    400.0 + ratio.clamp(0.2, 100.0).log2() * 46.0
}

pub fn draw(ratios: &[Ratio]) -> String {
    let bottom = 34.0 + ROW * ratios.len() as f64;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{}" font-family="sans-serif" font-size="13">"#,
            bottom + 26.0
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        r#"<text x="10" y="20" font-weight="bold">How many times as fast boghum is</text>"#.into(),
    ];
    for tick in [0.25, 1.0, 4.0, 16.0, 64.0] {
        let (x, shade) = (x(tick), if tick == 1.0 { "#333" } else { "#ddd" });
        parts.push(format!(r#"<path d="M{x} 30V{bottom}" stroke="{shade}"/>"#));
        parts.push(format!(
            r#"<text x="{x}" y="{}" text-anchor="middle">{tick}×</text>"#,
            bottom + 16.0
        ));
    }
    for (row, Ratio { name, times: ratio }) in ratios.iter().enumerate() {
        let (y, color) =
            (34.0 + ROW * row as f64, if *ratio >= 1.0 { "#1b7f79" } else { "#c8553d" });
        let (left, right) = (x(ratio.min(1.0)), x(ratio.max(1.0)));
        let name = name.replace('&', "&amp;").replace('<', "&lt;");
        parts.push(format!(r#"<text x="10" y="{}">{name}</text>"#, y + 13.0));
        parts.push(format!(
            r#"<rect x="{left:.1}" y="{y}" width="{:.1}" height="16" fill="{color}"/>"#,
            right - left
        ));
        parts.push(format!(r#"<text x="{:.1}" y="{}">{ratio:.1}×</text>"#, right + 5.0, y + 13.0));
    }
    parts.join("\n") + "\n</svg>\n"
}
