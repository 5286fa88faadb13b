//! Ctrl-C and the other requests to end a program. The library handles none unless the program asks for that.

use crate::temporary::remove_all_for_good;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::Duration;

/// From the moment of a signal until its thread has dealt with it.
static IS_PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// What the next Ctrl-C sets, in place of ending the program.
static CATCHER: Mutex<Option<Arc<AtomicBool>>> = Mutex::new(None);

/// From now on Ctrl-C, SIGTERM and SIGHUP remove the temporary files before they end the program.
/// A signal that the program ignores, as under `nohup`, stays ignored.
pub fn clean_up_on_signals() {
    LazyLock::force(&system::WATCH);
}

/// As [`clean_up_on_signals`], but the next Ctrl-C only sets `flag`.
pub fn catch_ctrl_c(flag: Arc<AtomicBool>) {
    *CATCHER.lock().unwrap_or_else(PoisonError::into_inner) = Some(flag);
    system::watch_ctrl_c();
}

/// Ctrl-C also ends a program's children. Waiting keeps it from storing their end as a failure.
pub(crate) fn wait_for_handler() {
    while IS_PENDING.load(SeqCst) {
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Returns whether the program is to end.
fn handle(is_ctrl_c: bool) -> bool {
    let catcher = CATCHER.lock().unwrap_or_else(PoisonError::into_inner).take_if(|_| is_ctrl_c);
    match &catcher {
        Some(flag) => flag.store(true, SeqCst),
        None => remove_all_for_good(),
    }
    IS_PENDING.store(false, SeqCst);
    catcher.is_none()
}

#[cfg(unix)]
mod system {
    use super::{IS_PENDING, handle};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::{Handle, Signals};
    use signal_hook::{flag, low_level};
    use std::ffi::c_int;
    use std::sync::LazyLock;

    /// Nothing if the system has no thread to spare. The signals then end the program as they always do.
    pub(crate) static WATCH: LazyLock<Option<Handle>> = LazyLock::new(|| {
        let mut signals = Signals::new::<_, c_int>([]).ok()?;
        let watch = signals.handle();
        let serve = move || {
            for signal in signals.forever().filter(|&signal| handle(signal == SIGINT)) {
                let _ = low_level::emulate_default_handler(signal);
            }
        };
        std::thread::Builder::new().spawn(serve).ok()?;
        for signal in [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)) {
            // Actions run in this order, so the flag is up before the thread wakes.
            let _ = flag::register(signal, IS_PENDING.clone());
            let _ = watch.add_signal(signal);
        }
        Some(watch)
    });

    /// A shell ignores Ctrl-C for a job in the background, to which a script may still send it.
    pub(crate) fn watch_ctrl_c() {
        if let Some(watch) = &*WATCH {
            let _ = watch.add_signal(SIGINT);
        }
    }

    #[allow(unsafe_code)]
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: the structure is plain data, for which zeros are valid. Without a new action, the call only fills it.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}

/// Through the console's own handler. signal-hook relies on a quirk of the C library, and crashes under Wine.
#[cfg(windows)]
mod system {
    use std::sync::LazyLock;

    /// What a shell reports for a program that Ctrl-C has ended.
    const INTERRUPTED: i32 = 130;

    pub(crate) static WATCH: LazyLock<()> = LazyLock::new(|| {
        // This fails if the program has a handler of its own, which then stays.
        let _ = ctrlc::set_handler(|| {
            if super::handle(true) {
                std::process::exit(INTERRUPTED);
            }
        });
    });

    pub(crate) fn watch_ctrl_c() {
        LazyLock::force(&WATCH);
    }
}
