//! Substitution for the few loads of one edit, at the speed at which the factor can be read.
//!
//! Each supernode works on a front: its own entries of a load, followed by those below it. Its
//! columns pass once, in groups, and every load meets a group while it is in the cache.

use crate::symbolic::Symbolic;
use pulp::{Simd, WithSimd};
use redundancy_core::Threads;
use redundancy_core::internal::prefetch;
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Mutex, PoisonError};

/// Beyond this, packing the factor for a multiplication pays.
pub(crate) const MOST_LOADS: usize = 6;
/// Columns read side by side.
const GROUP: usize = 8;
/// The least distance at which the factor is prefetched, in numbers.
const AHEAD: usize = 2048;
/// Reading one entry of the factor takes about as long as this many operations.
const READ_COST: usize = 100;
/// A subtree with less than one part in this many of the factor stays with one thread.
const SHARES: usize = 64;

/// An entry that threads write in different subtrees, and read once it is final.
struct Shared(AtomicU64);

impl Shared {
    fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    fn set(&self, value: f64) {
        self.0.store(value.to_bits(), Relaxed);
    }
}

struct Substitution<'a> {
    symbolic: &'a Symbolic,
    factor: &'a [f64],
    /// Each load by place, on its way to becoming the solution.
    x: Vec<Vec<Shared>>,
}

/// Replaces each load, by the engine's columns, with K⁻¹ times it. The forward half keeps only
/// one thread busy, so another runs `meanwhile`.
pub(crate) fn solve(
    symbolic: &Symbolic,
    factor: &[f64],
    threads: &Threads,
    loads: &mut [Vec<f64>],
    meanwhile: impl FnOnce() + Send,
) {
    let by_place = |load: &Vec<f64>| {
        symbolic.order.iter().map(|&column| Shared(load[column].to_bits().into())).collect()
    };
    let substitution = Substitution { symbolic, factor, x: loads.iter().map(by_place).collect() };
    substitution.run(threads, meanwhile);
    for (load, x) in loads.iter_mut().zip(&substitution.x) {
        load.iter_mut().zip(&symbolic.place_of).for_each(|(value, &place)| *value = x[place].get());
    }
}

impl Substitution<'_> {
    fn forward(&self) {
        let mut fronts = Vec::new();
        for node in 0..self.symbolic.count() {
            // One mode's load reaches only the supernodes between it and the root.
            let own = self.symbolic.columns(node);
            if self.x.iter().any(|x| x[own.clone()].iter().any(|entry| entry.get() != 0.0)) {
                self.step(node, Direction::Forward, &mut fronts);
            }
        }
    }

    /// Forward on one thread. Then backward from the roots, where a
    /// supernode is ready as soon as its parent is done.
    fn run(&self, threads: &Threads, meanwhile: impl FnOnce() + Send) {
        let Symbolic { children, first_in_subtree, .. } = self.symbolic;
        let roots = children.get(self.symbolic.count());
        let ready = Mutex::new(Vec::new());
        let unfinished = AtomicUsize::new(roots.len());
        let ready = || ready.lock().unwrap_or_else(PoisonError::into_inner);
        let mut side_jobs: Vec<_> = (0..threads.count()).map(|_| None).collect();
        side_jobs[threads.count() - 1] = Some(meanwhile);
        let workers = side_jobs.into_iter().enumerate();
        threads.for_each(workers, READ_COST * self.factor.len(), |(worker, side_job)| {
            if let Some(job) = side_job {
                job();
            }
            if worker == 0 {
                self.forward();
                ready().extend_from_slice(roots);
            }
            let mut fronts = Vec::new();
            while unfinished.load(Acquire) > 0 {
                let next = ready().pop();
                let Some(node) = next else {
                    // The wait is shorter than a sleep and a wake-up would be.
                    std::thread::yield_now();
                    continue;
                };
                let first = first_in_subtree[node];
                let numbers = self.symbolic.values(node).end - self.symbolic.values(first).start;
                if numbers > self.factor.len() / SHARES {
                    self.step(node, Direction::Backward, &mut fronts);
                    unfinished.fetch_add(children.get(node).len(), Relaxed);
                    ready().extend(children.get(node).iter().rev());
                } else {
                    (first..=node)
                        .rev()
                        .for_each(|node| self.step(node, Direction::Backward, &mut fronts));
                }
                unfinished.fetch_sub(1, Release);
            }
        });
    }

    fn step(&self, node: usize, direction: Direction, fronts: &mut Vec<f64>) {
        let own = self.symbolic.columns(node);
        let below = self.symbolic.below(node);
        let height = own.len() + below.len();
        fronts.clear();
        for x in &self.x {
            fronts.extend(x[own.clone()].iter().map(Shared::get));
            fronts.extend(below.iter().map(|&place| x[place].get()));
        }
        let columns = &self.factor[self.symbolic.values(node)];
        pulp::Arch::new().dispatch(Supernode { columns, height, direction, fronts });
        for (x, front) in self.x.iter().zip(fronts.chunks(height)) {
            x[own.clone()].iter().zip(front).for_each(|(entry, &value)| entry.set(value));
            if direction == Direction::Forward {
                below
                    .iter()
                    .zip(&front[own.len()..])
                    .for_each(|(&place, &value)| x[place].set(value));
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
}

struct Supernode<'a> {
    columns: &'a [f64],
    height: usize,
    direction: Direction,
    fronts: &'a mut [f64],
}

impl WithSimd for Supernode<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let width = self.columns.len() / self.height;
        // The remainder goes in halving groups, so that narrow supernodes are quick too.
        let whole = width / GROUP * GROUP;
        let fours = width / 4 * 4;
        let twos = width / 2 * 2;
        let mut parts = [(GROUP, 0..whole), (4, whole..fours), (2, fours..twos), (1, twos..width)];
        if self.direction == Direction::Backward {
            parts.reverse();
        }
        for (size, columns) in parts {
            match size {
                GROUP => self.pass::<S, GROUP>(simd, columns),
                4 => self.pass::<S, 4>(simd, columns),
                2 => self.pass::<S, 2>(simd, columns),
                _ => self.pass::<S, 1>(simd, columns),
            }
        }
    }
}

impl Supernode<'_> {
    #[inline(always)]
    fn pass<S: Simd, const N: usize>(&mut self, simd: S, columns: Range<usize>) {
        // Columns are too short for the processor to foresee, so each asks for one of a later group.
        let ahead = N * self.height * AHEAD.div_ceil(N * self.height);
        for done in (0..columns.len()).step_by(N) {
            let first = match self.direction {
                Direction::Forward => columns.start + done,
                Direction::Backward => columns.end - done - N,
            };
            let mut group = [&[][..]; N];
            for (col, column) in (first..).zip(&mut group) {
                *column = &self.columns[col * self.height..][first..self.height];
            }
            for front in self.fronts.chunks_mut(self.height) {
                match self.direction {
                    Direction::Forward => eliminate(simd, group, &mut front[first..], ahead),
                    Direction::Backward => substitute(simd, group, &mut front[first..], ahead),
                }
            }
        }
    }
}

/// Solves with the group's triangle, and subtracts its columns from the rest of `front`.
#[inline(always)]
fn eliminate<S: Simd, const N: usize>(
    simd: S,
    group: [&[f64]; N],
    front: &mut [f64],
    ahead: usize,
) {
    let (own, rest) = front.split_at_mut(N);
    for col in 0..N {
        own[col] /= group[col][col];
        (col + 1..N).for_each(|row| own[row] -= group[col][row] * own[col]);
    }
    if own.iter().all(|&value| value == 0.0) {
        return;
    }
    let (body, tail) = S::as_mut_simd_f64s(rest);
    let mut bodies = [&[][..]; N];
    let mut factors = [simd.splat_f64s(0.0); N];
    for col in 0..N {
        let (column, end) = S::as_simd_f64s(&group[col][N..]);
        bodies[col] = &column[..body.len()];
        factors[col] = simd.splat_f64s(-own[col]);
        tail.iter_mut().zip(end).for_each(|(entry, value)| *entry -= value * own[col]);
    }
    for (at, entry) in body.iter_mut().enumerate() {
        for col in 0..N {
            prefetch(std::ptr::from_ref(&bodies[col][at]).wrapping_byte_add(8 * ahead));
            *entry = simd.mul_add_e_f64s(bodies[col][at], factors[col], *entry);
        }
    }
}

/// The transpose of [`eliminate`].
#[inline(always)]
fn substitute<S: Simd, const N: usize>(
    simd: S,
    group: [&[f64]; N],
    front: &mut [f64],
    ahead: usize,
) {
    let (own, rest) = front.split_at_mut(N);
    let (body, tail) = S::as_simd_f64s(rest);
    let mut bodies = [&[][..]; N];
    let mut sums = [simd.splat_f64s(0.0); N];
    for col in 0..N {
        let (column, end) = S::as_simd_f64s(&group[col][N..]);
        bodies[col] = &column[..body.len()];
        own[col] -= end.iter().zip(tail).map(|(value, x)| value * x).sum::<f64>();
    }
    for (at, &x) in body.iter().enumerate() {
        for col in 0..N {
            prefetch(std::ptr::from_ref(&bodies[col][at]).wrapping_byte_sub(8 * ahead));
            sums[col] = simd.mul_add_e_f64s(bodies[col][at], x, sums[col]);
        }
    }
    for col in (0..N).rev() {
        let known: f64 = (col + 1..N).map(|row| group[col][row] * own[row]).sum();
        own[col] = (own[col] - simd.reduce_sum_f64s(sums[col]) - known) / group[col][col];
    }
}
