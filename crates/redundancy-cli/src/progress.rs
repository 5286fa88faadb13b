//! Standard error: warnings, and a progress line on a terminal.

use crate::flags::with_flag;
use indicatif::{ProgressBar, ProgressStyle};
use redundancy::Warning;
use std::collections::HashSet;
use std::fmt::Display;
use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub(crate) fn say(label: &str, message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{label}: {message}");
}

/// Shows the current phase. The line goes when the last clone does.
#[derive(Clone)]
pub(crate) struct Progress {
    bar: ProgressBar,
    warned: Arc<Mutex<HashSet<String>>>,
}

impl Progress {
    pub(crate) fn new() -> Self {
        let bar = ProgressBar::new_spinner();
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed} {msg}") {
            bar.set_style(style);
        }
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Self { bar, warned: Arc::default() }
    }

    pub(crate) fn show(&self, phase: &str, fraction: f64) {
        if !self.bar.is_hidden() {
            self.bar.set_message(if fraction > 0.0 {
                format!("{phase}: {:.0} %", 100.0 * fraction)
            } else {
                phase.to_owned()
            });
        }
    }

    pub(crate) fn say(&self, label: &str, message: impl Display) {
        self.bar.suspend(|| say(label, message));
    }

    /// Says each warning once, however often it is given.
    pub(crate) fn warn(&self, warnings: &[Warning]) {
        let mut warned = self.warned.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in warnings {
            if warned.insert(warning.message.clone()) {
                self.say("warning", with_flag(warning, warning.hint));
            }
        }
    }

    pub(crate) fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
