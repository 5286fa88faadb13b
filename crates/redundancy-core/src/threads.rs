//! The threads that an engine and its backend share their work among.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// Below this many floating-point operations, waking a thread costs more than it saves.
const PARALLEL_WORK: usize = 50_000_000;
/// How long a caller stays awake for its helpers, and they for its next job. Waking a thread can
/// take as long as the last item.
const WAKEFUL: Duration = Duration::from_millis(1);

static SHARED: OnceLock<Threads> = OnceLock::new();

/// A set of worker threads. Clones share them; the default has one for each core.
///
/// Threads do not survive `fork`. In the child, all work runs on the caller's thread.
#[derive(Clone, Debug)]
pub struct Threads(Option<Arc<Pool>>);

#[derive(Debug)]
struct Pool {
    threads: Option<ThreadPool>,
    process: u32,
}

impl Drop for Pool {
    fn drop(&mut self) {
        // Ending the threads takes locks, which one of them may have held at the fork.
        if self.process != std::process::id() {
            std::mem::forget(self.threads.take());
        }
    }
}

impl Threads {
    /// Starts `count` threads, or one for each core if `count` is 0.
    /// If the system refuses them, all work runs on the caller's thread.
    pub fn new(count: usize) -> Self {
        match count {
            0 => Self::default(),
            1 => Self(None),
            _ => match SHARED.get().filter(|shared| shared.count() == count) {
                Some(shared) => shared.clone(),
                None => {
                    let threads = ThreadPoolBuilder::new().num_threads(count).build().ok();
                    Self(Some(Arc::new(Pool { threads, process: std::process::id() })))
                }
            },
        }
    }

    /// From now on, this process gives these threads to whoever asks for as many. Backends that
    /// are compared then have the same luck with the scheduler.
    #[doc(hidden)]
    pub fn share(self) {
        SHARED.get_or_init(|| self);
    }

    fn pool(&self) -> Option<&ThreadPool> {
        self.0.as_ref().filter(|pool| pool.process == std::process::id())?.threads.as_ref()
    }

    /// How many threads work at once.
    pub fn count(&self) -> usize {
        self.pool().map_or(1, ThreadPool::current_num_threads)
    }

    /// Whether `work` floating-point operations are worth spreading over the threads.
    #[doc(hidden)]
    pub fn pay_off(&self, work: usize) -> bool {
        work >= PARALLEL_WORK && self.pool().is_some()
    }

    /// Runs `task` so that the rayon calls in it use these threads, if there are several.
    pub fn install<R: Send>(&self, task: impl FnOnce() -> R + Send) -> R {
        match self.pool() {
            Some(pool) => pool.install(task),
            None => task(),
        }
    }

    /// Hands out `items` in order, to all threads if their total `work` pays for that.
    pub fn for_each<I>(&self, items: I, work: usize, task: impl Fn(I::Item) + Sync)
    where
        I: IntoIterator<IntoIter: Send>,
    {
        let Some(pool) = self.pay_off(work).then(|| self.pool()).flatten() else {
            return items.into_iter().for_each(task);
        };
        let queue = Mutex::new(items.into_iter());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || std::iter::from_fn(next).for_each(&task);
        let helping = AtomicUsize::new(self.count() - 1);
        // The caller is one of the workers, which saves it a sleep and a wake-up.
        pool.in_place_scope(|scope| {
            for _ in 1..self.count() {
                scope.spawn(|_| {
                    drain();
                    helping.fetch_sub(1, Relaxed);
                });
            }
            drain();
            let start = Instant::now();
            while helping.load(Relaxed) > 0 && start.elapsed() < WAKEFUL {
                std::thread::yield_now();
            }
        });
        (1..self.count()).for_each(|_| pool.spawn(stay_awake));
    }
}

/// Waits a moment for the next job. Planning an edit takes just long enough for a helper to fall
/// asleep, and on a virtual machine waking it can take milliseconds.
fn stay_awake() {
    let start = Instant::now();
    while start.elapsed() < WAKEFUL && rayon::yield_now() == Some(rayon::Yield::Idle) {
        std::thread::yield_now();
    }
}

impl Default for Threads {
    fn default() -> Self {
        static ALL: OnceLock<Threads> = OnceLock::new();
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        ALL.get_or_init(|| Self::new(cores())).clone()
    }
}
