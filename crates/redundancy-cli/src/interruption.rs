//! Lets the first Ctrl-C end a search with the best design so far. The second ends the program.

use crate::arguments::options::EngineOptions;
use crate::failure::Result;
use crate::progress::Progress;
use crate::settings::settings;
use redundancy::{DesignRequest, Designed, Project, Settings};
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What a shell reports for a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

#[derive(Clone, Default)]
pub struct Interruption {
    is_asked_for: Arc<AtomicBool>,
    is_over: Arc<AtomicBool>,
}

impl Interruption {
    pub fn settings(&self, engine: &EngineOptions, progress: &Progress) -> Result<Settings> {
        let Self { is_asked_for, is_over } = self.clone();
        let mut settings = settings(engine, progress)?;
        settings.options = settings
            .options
            .cancel_when(move || is_asked_for.load(Relaxed) && !is_over.load(Relaxed));
        Ok(settings)
    }

    pub fn design(&self, project: &Project, request: DesignRequest) -> Result<Designed> {
        set_on_ctrl_c(self.is_asked_for.clone())?;
        let designed = project.design(request);
        self.is_over.store(true, Relaxed);
        Ok(designed?)
    }
}

#[cfg(not(windows))]
fn set_on_ctrl_c(is_asked_for: Arc<AtomicBool>) -> io::Result<()> {
    use signal_hook::{consts::SIGINT, flag};
    flag::register_conditional_shutdown(SIGINT, INTERRUPTED, is_asked_for.clone())?;
    flag::register(SIGINT, is_asked_for).map(drop)
}

/// Through the console's own handler. signal-hook relies on a quirk of the C library, and crashes under Wine.
#[cfg(windows)]
fn set_on_ctrl_c(is_asked_for: Arc<AtomicBool>) -> io::Result<()> {
    let handler = move || {
        if is_asked_for.swap(true, Relaxed) {
            std::process::exit(INTERRUPTED);
        }
    };
    match ctrlc::set_handler(handler) {
        Err(ctrlc::Error::System(error)) => Err(error),
        // A program that runs the command twice can set only one handler, which is no reason to refuse the design.
        _ => Ok(()),
    }
}
