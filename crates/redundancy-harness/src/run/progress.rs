//! What a run shows while it measures: a bar in a terminal, and otherwise a line for each pass.

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use std::fmt::Write;
use std::time::Duration;

pub(super) struct Progress(ProgressBar);

fn time_left(end: u64, elapsed: Duration) -> String {
    match end.saturating_sub(elapsed.as_secs()) {
        0 => "finishing".into(),
        left => format!("{}:{:02} left", left / 60, left % 60),
    }
}

impl Progress {
    /// Starts the clock of the run.
    pub fn new(seconds: f64) -> Self {
        let bar = ProgressBar::new(seconds as u64);
        if let Ok(style) = ProgressStyle::with_template("[{bar:20}] {left}, {wide_msg}") {
            let left = |state: &ProgressState, out: &mut dyn Write| {
                let _ = out.write_str(&time_left(state.len().unwrap_or(0), state.elapsed()));
            };
            bar.set_style(style.progress_chars("=> ").with_key("left", left));
        }
        bar.enable_steady_tick(Duration::from_secs(1));
        Self(bar)
    }

    pub fn elapsed(&self) -> f64 {
        self.0.elapsed().as_secs_f64()
    }

    pub fn expect_end_at(&self, seconds: f64) {
        self.0.set_length(seconds as u64);
    }

    /// For the bar alone.
    pub fn show(&self, status: String) {
        self.0.set_position(self.0.elapsed().as_secs());
        self.0.set_message(status);
    }

    /// For a log alone.
    pub fn log(&self, status: &str) {
        if self.0.is_hidden() {
            let (end, elapsed) = (self.0.length().unwrap_or(0), self.0.elapsed());
            eprintln!("[{} s, {}] {status}", elapsed.as_secs(), time_left(end, elapsed));
        }
    }

    /// A line that stays, above the bar.
    pub fn say(&self, line: &str) {
        self.log(line);
        self.0.println(line);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
