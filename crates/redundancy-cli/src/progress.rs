//! Standard error: warnings, and a progress line on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn say(label: &str, message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{label}: {message}");
}

/// Shows the current phase. The line goes when the last clone does.
#[derive(Clone)]
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::new_spinner();
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed} {msg}") {
            bar.set_style(style);
        }
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Self(bar)
    }

    pub fn show(&self, phase: &str, fraction: f64) {
        if !self.0.is_hidden() {
            self.0.set_message(if fraction > 0.0 {
                format!("{phase}: {:.0} %", 100.0 * fraction)
            } else {
                phase.to_owned()
            });
        }
    }

    pub fn say(&self, label: &str, message: impl Display) {
        self.0.suspend(|| say(label, message));
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}
