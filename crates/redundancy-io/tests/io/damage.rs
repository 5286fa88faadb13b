//! A damaged file gives an error that names it, or a projector of the right rank. It never panics.

use crate::{FRAMES, model, read, sample, text};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use redundancy_core::{Engine, Options};
use redundancy_faer::Faer;
use redundancy_io::{Content, EditFile};
use redundancy_model::{Analysis, LossOptions};

const INSERTS: [&str; 18] = [
    "",
    "\n",
    ",",
    ";",
    "\t",
    "\"",
    "-",
    "0",
    "99999999999999999999",
    "1e308",
    "1e-320",
    "NaN",
    "é",
    "*",
    "+",
    "[",
    "}",
    " THRU ",
];

fn damaged(name: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let insert = prop_oneof![
        select(&INSERTS[..]).prop_map(Vec::from),
        any::<u8>().prop_map(|byte| vec![byte])
    ];
    let cut = prop_oneof![8 => 0..3_usize, 1 => 0..2000_usize];
    prop::collection::vec((any::<Index>(), cut, insert), 1..4).prop_map(move |changes| {
        let mut bytes = std::fs::read(sample(name)).unwrap();
        for (place, cut, insert) in changes {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + cut), insert);
        }
        bytes
    })
}

/// diag R is clamped on its way out, so this tests R itself: the diagonal that it has, its trace,
/// and R² = R on that diagonal. A NaN fails each.
fn is_sound(engine: &Engine) -> bool {
    let (Ok(r), diagonal) = (engine.matrix(), engine.diagonal()) else { return false };
    let allowed = 1e-8 + 10.0 * engine.estimated_error();
    let is_right = |(at, &value): (usize, &f64)| {
        let squared: f64 = (0..diagonal.len()).map(|other| r[(at, other)] * r[(other, at)]).sum();
        (r[(at, at)] - value).abs() <= allowed && (squared - value).abs() <= allowed
    };
    let trace: f64 = diagonal.iter().sum();
    diagonal.iter().enumerate().all(is_right)
        && (trace - engine.indeterminacy() as f64).abs() <= allowed * diagonal.len() as f64
}

proptest! {
    #![proptest_config(Config { cases: 6000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_models(bytes in select([&FRAMES[..], &["A.mtx", "A.npy", "A-csr.npz"]].concat()).prop_flat_map(damaged)) {
        let options = Options::default().allow_mechanisms(true);
        match read(bytes).map(|input| input.content) {
            Err(error) => prop_assert!(!error.file.is_empty() && !error.message.is_empty()),
            Ok(Content::Matrices(system)) => {
                prop_assert!(Engine::with_options(system, Faer::default(), options).iter().all(is_sound));
            }
            Ok(Content::Model(model)) => {
                prop_assert!(model.validate().is_ok() && model.likely_readings().is_ok());
                let analysis = Analysis::with_options(model, Faer::default(), options);
                prop_assert!(analysis.iter().all(|analysis| is_sound(analysis.engine()) && analysis.report().is_ok()));
            }
            Ok(_) => unreachable!(),
        }
    }

    #[test]
    fn damaged_loads(bytes in select(&["loaded.bdf", "loaded.json"][..]).prop_flat_map(damaged)) {
        if let Ok(Content::Model(model)) = read(bytes).map(|input| input.content)
            && let Ok(analysis) = Analysis::new(model, Faer::default())
        {
            for case in analysis.load_cases() {
                let Ok(losses) = analysis.losses(&LossOptions::default().cases([case])) else { continue };
                let mut peaks = losses.members.iter().flat_map(|loss| [&loss.after.displacement, &loss.after.stress]).flatten();
                prop_assert!(peaks.all(|peak| peak.value.is_finite()));
            }
        }
    }

    #[test]
    fn damaged_edits(bytes in damaged("edits.json")) {
        if let Ok(file) = EditFile::parse("edits", bytes) {
            let mut analysis = Analysis::new(model(text("frame.json")), Faer::default()).unwrap();
            for (index, edit) in file.edits().iter().enumerate() {
                let outcome = analysis.apply(edit).map_err(|error| file.locate(index, &error));
                prop_assert!(outcome.err().is_none_or(|error| error.line.is_some()) && is_sound(analysis.engine()));
            }
        }
    }
}
