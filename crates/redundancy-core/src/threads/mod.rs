//! The threads that an engine and its backend share their work among.

mod trace;

pub use trace::Trace;

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// Below this many floating-point operations, waking a thread costs more than it saves.
const PARALLEL_WORK: usize = 50_000_000;
/// How long a caller stays awake for its helpers, and they for its next job. Waking a thread can
/// take as long as the last item.
const WAKEFUL: Duration = Duration::from_millis(1);

/// Several even out the end.
const SHARES_PER_THREAD: usize = 3;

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
    /// The number of threads that are only pretended, for a [`Trace`].
    pretended: Option<usize>,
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
                    Self(Some(Arc::new(Pool {
                        threads,
                        process: std::process::id(),
                        pretended: None,
                    })))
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

    /// Work is split as for `count` threads, but runs on the caller's, where a [`Trace`] can time each part.
    #[doc(hidden)]
    pub fn pretended(count: usize) -> Self {
        let process = std::process::id();
        Self(Some(Arc::new(Pool { threads: None, process, pretended: Some(count) })))
    }

    fn pretended_count(&self) -> Option<usize> {
        self.0.as_ref()?.pretended
    }

    fn pool(&self) -> Option<&ThreadPool> {
        self.0.as_ref().filter(|pool| pool.process == std::process::id())?.threads.as_ref()
    }

    /// How many threads work at once.
    pub fn count(&self) -> usize {
        self.pool().map(ThreadPool::current_num_threads).or(self.pretended_count()).unwrap_or(1)
    }

    /// Whether `work` floating-point operations are worth spreading over the threads.
    #[doc(hidden)]
    pub fn pay_off(&self, work: usize) -> bool {
        work >= PARALLEL_WORK && self.count() > 1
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
            return self.one_by_one(items, work, task);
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

    /// As [`Threads::for_each`], for jobs that may share out work of their own. A thread takes that up once it
    /// has nothing else to do.
    #[doc(hidden)]
    pub fn side_by_side<J: Send>(
        &self,
        jobs: impl IntoIterator<Item = J> + Send,
        work: usize,
        task: impl Fn(J) + Sync,
    ) {
        let Some(pool) = self.pay_off(work).then(|| self.pool()).flatten() else {
            return self.one_by_one(jobs, work, task);
        };
        let task = &task;
        pool.scope_fifo(|scope| {
            jobs.into_iter().for_each(|job| scope.spawn_fifo(move |_| task(job)));
        });
    }

    /// The same for tasks with a result.
    #[doc(hidden)]
    pub fn map<J: Send, R: Send>(
        &self,
        jobs: impl IntoIterator<Item = J>,
        work: usize,
        task: impl Fn(J) -> R + Sync,
    ) -> Vec<R> {
        if !self.pay_off(work) {
            return jobs.into_iter().map(task).collect();
        }
        let jobs = Vec::from_iter(jobs);
        let mut results: Vec<_> = jobs.iter().map(|_| None).collect();
        self.side_by_side(jobs.into_iter().zip(&mut results), work, |(job, result)| {
            *result = Some(task(job));
        });
        results.into_iter().flatten().collect()
    }

    /// The same for two tasks of different kinds.
    #[doc(hidden)]
    pub fn join<A: Send, B: Send>(
        &self,
        work: usize,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let (mut a, mut b) = (None, None);
        let jobs: [Box<dyn FnOnce() + Send>; 2] =
            [Box::new(|| a = Some(first())), Box::new(|| b = Some(second()))];
        self.side_by_side(jobs, work, |job| job());
        a.zip(b).expect("both have run")
    }

    /// Cuts `0..count` into a few ranges for each thread, or into one if their total `work` is small.
    #[doc(hidden)]
    pub fn shares(
        &self,
        count: usize,
        work: usize,
    ) -> impl Iterator<Item = Range<usize>> + Send + use<> {
        let parts = if self.pay_off(work) { SHARES_PER_THREAD * self.count() } else { 1 };
        let length = count.div_ceil(parts).max(1);
        (0..count).step_by(length).map(move |first| first..count.min(first + length))
    }

    fn one_by_one<J>(&self, jobs: impl IntoIterator<Item = J>, work: usize, task: impl Fn(J)) {
        if self.pretended_count().is_some() && self.pay_off(work) {
            trace::as_if_side_by_side(jobs, task);
        } else {
            jobs.into_iter().for_each(task);
        }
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
