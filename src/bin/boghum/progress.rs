//! Progress bars. They are drawn on standard error, and only if that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar for work on `total` bytes, or a counter if the total is unknown. It clears itself at the end.
pub fn bytes(verb: &'static str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (
            ProgressBar::new(total),
            "{msg} {wide_bar} {decimal_bytes}/{decimal_total_bytes}, {decimal_bytes_per_sec}, {eta} left",
        ),
        None => (ProgressBar::no_length(), "{msg} {decimal_bytes}, {decimal_bytes_per_sec}"),
    };
    styled(bar, template, verb)
}

/// A clock for work that cannot tell how far it has come.
pub fn clock(verb: &'static str) -> ProgressBar {
    let bar = styled(ProgressBar::no_length(), "{msg} {elapsed}", verb);
    bar.tick();
    bar.enable_steady_tick(Duration::from_millis(500));
    bar
}

fn styled(bar: ProgressBar, template: &str, verb: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_message(verb).with_finish(ProgressFinish::AndClear)
}
