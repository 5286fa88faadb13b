//! Bad input, mechanisms, and stable structures that look like mechanisms.

use crate::Subject;
use crate::paper::{brace, system_a};
use crate::reference::{self, assert_close, assert_matches};
use fastrand::Rng;
use redundancy_core::{Bytes, Change, Error, Method, Mode};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub fn bad_arguments_change_nothing(subject: &Subject) {
    let mut engine = subject.engine(4, &system_a());
    let before = engine.matrix().unwrap();
    let shapes = [
        engine.remove(&[5]).unwrap_err(),
        engine.remove(&[1, 1]).unwrap_err(),
        engine.insert(6, &[brace(1.0)]).unwrap_err(),
        engine.add(&[Mode::new([(4, 1.0)], 1.0)]).unwrap_err(),
        engine.apply(&Change::new().drop_dofs([2])).unwrap_err(),
        engine.entry(0, 5).unwrap_err(),
        engine.displacements(&[0.0; 3], &[0.0; 5]).unwrap_err(),
    ];
    assert!(shapes.iter().all(|error| matches!(error, Error::Shape(_))), "{shapes:?}");
    for stiffness in [0.0, -1.0, f64::INFINITY, f64::NAN] {
        let refusal = engine.exchange(&[1], &[brace(1.0), brace(stiffness)]);
        assert!(matches!(refusal, Err(Error::InvalidStiffness { mode: 1, .. })));
    }
    for value in [f64::NAN, f64::INFINITY, 1e200] {
        assert!(matches!(engine.add(&[Mode::new([(0, value)], 1.0)]), Err(Error::NotFinite(_))));
    }
    let Err(Error::Mechanism { motion, .. }) = engine.remove(&[3]) else { panic!("no mechanism") };
    assert_eq!(motion.iter().map(|entry| entry.0).collect::<Vec<_>>(), [0]);
    assert!(matches!(engine.remove(&[1, 2]), Err(Error::Mechanism { .. })));
    assert_eq!(engine.matrix().unwrap().data(), before.data());
    assert_matches(&engine, 4, &system_a(), 1e-13);
}

/// Two bars whose directions agree only to rounding.
fn collinear() -> Vec<Mode> {
    vec![Mode::dense(&[0.1, 0.3], 1.0), Mode::dense(&[0.1 * 7.0, 2.1], 5.0)]
}

pub fn singular_systems(subject: &Subject) {
    let chain = vec![Mode::dense(&[1.0, -1.0, 0.0], 1.0), Mode::dense(&[0.0, 1.0, -1.0], 1e9)];
    for (dofs, modes, count, moving) in
        [(2, collinear(), 1, 2), (3, chain, 1, 3), (6, system_a(), 2, 2)]
    {
        let Err(Error::Singular { mechanisms, motion, .. }) = subject.try_engine(dofs, &modes)
        else {
            panic!("not found singular: {modes:?}");
        };
        assert_eq!((mechanisms, motion.len()), (count, moving));
    }
}

pub fn mechanisms_allowed(subject: &Subject) {
    let subject = subject.with(|options| options.allow_mechanisms(true));
    let mut engine = subject.engine(2, &collinear());
    assert_eq!((engine.mechanisms(), engine.indeterminacy()), (1, 1));
    assert_close(
        engine.matrix().unwrap().data(),
        reference::redundancy(2, &collinear(), 1).data(),
        1e-12,
    );
    assert!(matches!(engine.flexibility(), Err(Error::Singular { .. })));

    engine.add(&[Mode::dense(&[1.0, 0.0], 1.0)]).unwrap();
    assert_eq!((engine.mechanisms(), engine.indeterminacy()), (0, 1));
    engine.remove(&[0, 1]).unwrap();
    assert_eq!((engine.mechanisms(), engine.indeterminacy()), (1, 0));
}

/// Each degree of freedom of a stable cube is spread over two, along a random direction.
pub fn many_mechanisms(subject: &Subject) {
    let mut rng = Rng::with_seed(7);
    let turns: Vec<_> = (0..81).map(|_| (6.0 * rng.f64()).sin_cos()).collect();
    let spread = |mode: &Mode| {
        let pair = |&(dof, a): &(usize, f64)| {
            [(2 * dof, a * turns[dof].0), (2 * dof + 1, a * turns[dof].1)]
        };
        Mode::new(mode.entries().iter().flat_map(pair), mode.stiffness())
    };
    let cube = reference::cube(3);
    let modes: Vec<_> = cube.iter().map(spread).collect();
    let engine = subject.with(|options| options.allow_mechanisms(true)).engine(162, &modes);
    assert_eq!((engine.mechanisms(), engine.indeterminacy()), (81, 54));
    assert_close(
        &engine.diagonal(),
        &reference::diagonal(&reference::redundancy(81, &cube, 81)),
        1e-9,
    );
}

pub fn rigid_links(subject: &Subject) {
    let each: Vec<_> = (0..6).map(|mode| mode..mode + 1).collect();
    for stiffening in [1e6, 1e9, 1e12, 1e13] {
        let modes = [system_a(), vec![brace(stiffening)]].concat();
        let expected = reference::diagonal(&reference::redundancy(4, &modes, 4));
        let mut updated = subject.engine(4, &system_a());
        updated.add(&modes[5..]).unwrap();
        for mut engine in [updated, subject.engine(4, &modes)] {
            assert_close(&engine.diagonal(), &expected, 1e-8);
            assert_eq!(engine.mechanisms_without(&each).unwrap(), [0; 6]);
            engine.remove(&[5]).unwrap();
            assert_matches(&engine, 4, &system_a(), 1e-8);
            assert_eq!(engine.mechanisms_without(&each[..5]).unwrap(), [1, 0, 0, 1, 0]);
        }
    }
}

/// Second differences, as in a long cantilever: statically determinate, and conditioned like n⁴.
pub fn slender_chain(subject: &Subject) {
    let n = 1500;
    let curvature = |at: usize| {
        let entries = [(0, 1.0), (1, -2.0), (2, 1.0)].into_iter();
        Mode::new(entries.filter_map(|(back, a)| Some((at.checked_sub(back)?, 0.7 * a))), 1.3)
    };
    let engine = subject.engine(n, &(0..n).map(curvature).collect::<Vec<_>>());
    assert_close(&engine.diagonal(), &vec![0.0; n], 1e-8);
    assert_eq!(engine.mechanisms_without(&[0..1, 700..703]).unwrap(), [1, 3]);
}

pub fn memory_limit(subject: &Subject) {
    let refusal = subject
        .with(|options| options.memory_limit(Bytes(1000)))
        .try_engine(81, &reference::cube(3));
    let Err(Error::OutOfMemory { needed, available, .. }) = refusal else { panic!("not refused") };
    assert!(available == Bytes(1000) && needed > available);
}

pub fn storage_shrinks_after_many_removals(subject: &Subject) {
    let mut engine = subject.engine(4, &[system_a(), vec![brace(1.0); 600]].concat());
    let methods: Vec<_> = (0..600).map(|_| engine.remove(&[5]).unwrap().method).collect();
    let recomputations = methods.iter().filter(|&&method| method == Method::Recompute).count();
    assert!((2..10).contains(&recomputations), "{recomputations}");
    assert_matches(&engine, 4, &system_a(), 1e-9);
}

pub fn empty_systems(subject: &Subject) {
    let mut engine = subject.engine(0, &[]);
    assert_eq!(engine.matrix().unwrap().shape(), (0, 0));
    engine.add(&[Mode::new([], 2.0)]).unwrap();
    assert_eq!(engine.matrix().unwrap().data(), [1.0]);
    assert_eq!(engine.elastic_deformations(&[3.0]).unwrap().len(), 1);
    engine.remove(&[0]).unwrap();
    engine.flush();
    assert_eq!((engine.modes(), engine.indeterminacy()), (0, 0));
}

/// The work on a full A asks again and again whether it is cancelled, and stops at any of those times,
/// even if the answer is yes only once.
pub fn cancelling_a_full_matrix(subject: &Subject) {
    let mut rng = fastrand::Rng::with_seed(11);
    let dofs = 200;
    let mut full_row = || Mode::dense(&(0..dofs).map(|_| rng.f64() - 0.5).collect::<Vec<_>>(), 1.0);
    let modes: Vec<_> = (0..600).map(|_| full_row()).collect();
    let questions_until = |limit: usize| {
        let asked = Arc::new(AtomicUsize::new(0));
        let counter = asked.clone();
        let is_cancelled = move || counter.fetch_add(1, Relaxed) == limit;
        let outcome =
            subject.with(|options| options.cancel_when(is_cancelled)).try_engine(dofs, &modes);
        (asked.load(Relaxed), outcome)
    };
    let (questions, outcome) = questions_until(usize::MAX);
    assert!(outcome.is_ok() && questions >= 8, "{questions} questions");
    for limit in [1, questions / 2, questions * 3 / 4, questions - 1] {
        assert!(matches!(questions_until(limit).1, Err(Error::Cancelled)), "after {limit}");
    }
}
