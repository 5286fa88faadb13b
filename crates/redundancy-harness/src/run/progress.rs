//! What a run shows while it measures: a bar in a terminal, and otherwise a line now and then.

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use redundancy_worker::say;
use std::cell::Cell;
use std::fmt::Write;
use std::time::Duration;

/// The least seconds between two lines of a log.
const BETWEEN_LINES: u64 = 10;

pub(super) struct Progress {
    bar: ProgressBar,
    /// The second at which the log got its latest line.
    logged_at: Cell<u64>,
}

fn time_left(end: u64, elapsed: Duration) -> String {
    match end.saturating_sub(elapsed.as_secs()) {
        0 => "finishing".into(),
        left => format!("{}:{:02} left", left / 60, left % 60),
    }
}

impl Progress {
    /// Starts the clock of the run.
    pub(crate) fn new(seconds: f64) -> Self {
        let bar = ProgressBar::new(seconds as u64);
        if let Ok(style) = ProgressStyle::with_template("[{bar:20}] {left}, {wide_msg}") {
            let left = |state: &ProgressState, out: &mut dyn Write| {
                let _ = out.write_str(&time_left(state.len().unwrap_or(0), state.elapsed()));
            };
            bar.set_style(style.progress_chars("=> ").with_key("left", left));
        }
        bar.enable_steady_tick(Duration::from_secs(1));
        Self { bar, logged_at: Cell::new(0) }
    }

    pub(crate) fn elapsed(&self) -> f64 {
        self.bar.elapsed().as_secs_f64()
    }

    pub(crate) fn expect_end_at(&self, seconds: f64) {
        self.bar.set_length(seconds as u64);
    }

    /// What is being measured now.
    pub(crate) fn show(&self, status: String) {
        let second = self.bar.elapsed().as_secs();
        if second >= self.logged_at.get() + BETWEEN_LINES {
            self.log(&status);
        }
        self.bar.set_position(second);
        self.bar.set_message(status);
    }

    /// A line that stays, above the bar.
    pub(crate) fn say(&self, line: &str) {
        self.log(line);
        self.bar.println(line);
    }

    fn log(&self, line: &str) {
        if self.bar.is_hidden() {
            let end = self.bar.length().unwrap_or(0);
            let elapsed = self.bar.elapsed();
            say(format_args!("[{} s, {}] {line}", elapsed.as_secs(), time_left(end, elapsed)));
            self.logged_at.set(elapsed.as_secs());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
