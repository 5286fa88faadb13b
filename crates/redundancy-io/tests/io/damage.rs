//! A damaged file gives an error that names it, or a projector of the right rank. It never panics.

use crate::workbook::{repacked, workbook};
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

/// Where to cut how much, and what to put there.
type Damage = Vec<(Index, usize, Vec<u8>)>;

fn damage() -> impl Strategy<Value = Damage> {
    let insert = prop_oneof![
        select(&INSERTS[..]).prop_map(Vec::from),
        any::<u8>().prop_map(|byte| vec![byte])
    ];
    let cut = prop_oneof![8 => 0..3_usize, 1 => 0..2000_usize];
    prop::collection::vec((any::<Index>(), cut, insert), 1..4)
}

fn apply(damage: &Damage, bytes: &mut Vec<u8>) {
    for (place, cut, insert) in damage {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + cut), insert.clone());
    }
}

fn damaged(name: &'static str) -> impl Strategy<Value = Vec<u8>> {
    damage().prop_map(move |damage| {
        let mut bytes = std::fs::read(sample(name)).unwrap();
        apply(&damage, &mut bytes);
        bytes
    })
}

/// In its cells, in the XML of one part, or in the archive.
fn damaged_workbook() -> impl Strategy<Value = Vec<u8>> {
    let whole = workbook(&text("hall.saf.csv"));
    prop_oneof![
        damaged("hall.saf.csv").prop_map(|cells| workbook(&String::from_utf8_lossy(&cells))),
        (Just(whole.clone()), 0..24_usize, damage()).prop_map(|(book, part, damage)| {
            repacked(&book, |index, _, xml| {
                if index == part {
                    apply(&damage, xml)
                }
            })
        }),
        (Just(whole), damage()).prop_map(|(mut book, damage)| {
            apply(&damage, &mut book);
            book
        }),
    ]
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

fn is_refused_or_sound(bytes: Vec<u8>) -> bool {
    let options = Options::default().allow_mechanisms(true);
    match read(bytes).map(|input| input.content) {
        Err(error) => !error.file.is_empty() && !error.message.is_empty(),
        Ok(Content::Matrices(system)) => {
            Engine::with_options(system, Faer::default(), options).iter().all(is_sound)
        }
        Ok(Content::Model(model)) => {
            let is_valid = model.validate().is_ok() && model.likely_readings().is_ok();
            let analysis = Analysis::with_options(model, Faer::default(), options);
            is_valid
                && analysis
                    .iter()
                    .all(|analysis| is_sound(analysis.engine()) && analysis.report().is_ok())
        }
        Ok(_) => unreachable!(),
    }
}

fn has_only_finite_losses(bytes: Vec<u8>) -> bool {
    let Ok(Content::Model(model)) = read(bytes).map(|input| input.content) else { return true };
    let Ok(analysis) = Analysis::new(model, Faer::default()) else { return true };
    let cases = analysis.load_cases().into_iter();
    let losses =
        cases.filter_map(|case| analysis.losses(&LossOptions::default().cases([case])).ok());
    let afters = losses.flat_map(|losses| losses.members).map(|loss| loss.after);
    afters
        .flat_map(|after| [after.displacement, after.stress])
        .flatten()
        .all(|peak| peak.value.is_finite())
}

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn damaged_workbooks(bytes in damaged_workbook()) {
        prop_assert!(is_refused_or_sound(bytes.clone()) && has_only_finite_losses(bytes));
    }
}

proptest! {
    #![proptest_config(config(8000))]

    #[test]
    fn damaged_models(bytes in select([&FRAMES[..], &["hall.s2k", "frame-explorer.json", "A.mtx", "A.npy", "A-csr.npz"]].concat()).prop_flat_map(damaged)) {
        prop_assert!(is_refused_or_sound(bytes));
    }

    #[test]
    fn damaged_loads(bytes in select(&["loaded.bdf", "loaded.json", "hall.s2k"][..]).prop_flat_map(damaged)) {
        prop_assert!(has_only_finite_losses(bytes));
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
