//! A damaged file gives an error that names it, or a projector of the right rank. It never panics.

use crate::workbook::{repacked, workbook};
use crate::{FRAMES, changed, model, read, sample, text};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestError, TestRunner};
use redundancy_assess::Assess;
use redundancy_assess::LossOptions;
use redundancy_core::{Engine, Options};
use redundancy_faer::Faer;
use redundancy_io::{Content, EditFile};
use redundancy_model::{Analysis, Error};
use std::cell::RefCell;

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

/// How many cases came to each end.
#[derive(Debug, Default)]
struct Tally {
    refused_by_reader: u32,
    refused_by_analysis: u32,
    analysed: u32,
    loads_refused: u32,
    loads_solved: u32,
}

/// A model that has passed its checks, and may have mechanisms, can only be too badly conditioned.
fn is_expected_of_an_analysis(error: &Error) -> bool {
    matches!(error, Error::IllConditioned { .. })
}

/// A load case may also be refused, by its name.
fn is_expected_of_loads(error: &Error) -> bool {
    let is_of_a_case =
        matches!(error, Error::Invalid { pointer, .. } if pointer.starts_with("/load_cases/"));
    is_of_a_case || is_expected_of_an_analysis(error)
}

impl Tally {
    fn add_file(&mut self, bytes: Vec<u8>, with_loads: bool) -> TestCaseResult {
        let options = Options::default().allow_mechanisms(true);
        match read(bytes).map(|input| input.content) {
            Err(error) => {
                prop_assert!(!error.file.is_empty() && !error.message.is_empty());
                self.refused_by_reader += 1;
            }
            Ok(Content::Matrices(system)) => {
                match Engine::with_options(system, Faer::default(), options) {
                    Ok(engine) => {
                        prop_assert!(is_sound(&engine));
                        self.analysed += 1;
                    }
                    Err(redundancy_core::Error::IllConditioned { .. }) => {
                        self.refused_by_analysis += 1
                    }
                    Err(error) => prop_assert!(false, "{error:?}"),
                }
            }
            Ok(Content::Model(model)) => {
                prop_assert!(model.validate().is_ok() && model.likely_readings().is_ok());
                match Analysis::with_options(model, Faer::default(), options) {
                    Ok(analysis) => {
                        prop_assert!(is_sound(analysis.engine()) && analysis.report().is_ok());
                        self.analysed += 1;
                        if with_loads {
                            self.add_losses(&analysis)?;
                        }
                    }
                    Err(error) => {
                        prop_assert!(is_expected_of_an_analysis(&error), "{error:?}");
                        self.refused_by_analysis += 1;
                    }
                }
            }
            Ok(_) => unreachable!(),
        }
        Ok(())
    }

    fn add_losses(&mut self, analysis: &Analysis) -> TestCaseResult {
        for case in analysis.load_cases() {
            match analysis.losses(&LossOptions::default().cases([case])) {
                Ok(losses) => {
                    let afters = losses.members.into_iter().map(|loss| loss.after);
                    let mut peaks =
                        afters.flat_map(|after| [after.displacement, after.stress]).flatten();
                    prop_assert!(peaks.all(|peak| peak.value.is_finite()));
                    self.loads_solved += 1;
                }
                Err(error) => {
                    prop_assert!(is_expected_of_loads(&error), "{error:?}");
                    self.loads_refused += 1;
                }
            }
        }
        Ok(())
    }

    /// Damage often leaves a valid file, and refusing those would pass every other check.
    #[track_caller]
    fn assert_that_most_valid_files_are_analysed(&self) {
        assert!(self.analysed > self.refused_by_reader / 20, "{self:?}");
        assert!(self.refused_by_analysis < self.analysed / 20, "{self:?}");
        assert!(self.loads_refused <= self.loads_solved / 2, "{self:?}");
    }
}

fn run<S: Strategy>(
    cases: u32,
    inputs: S,
    check: impl Fn(&mut Tally, S::Value) -> TestCaseResult,
) -> Tally {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let tally = RefCell::new(Tally::default());
    let outcome =
        TestRunner::new(config).run(&inputs, |input| check(&mut tally.borrow_mut(), input));
    if let Err(TestError::Fail(reason, _) | TestError::Abort(reason)) = outcome {
        panic!("{reason}");
    }
    tally.into_inner()
}

const OTHERS: [&str; 5] = ["hall.s2k", "frame-explorer.json", "A.mtx", "A.npy", "A-csr.npz"];
const LOADED: [&str; 3] = ["loaded.bdf", "loaded.json", "hall.s2k"];

#[test]
fn every_undamaged_sample_is_analysed() {
    let mut tally = Tally::default();
    let names = [&FRAMES[..], &OTHERS].concat();
    for name in &names {
        tally.add_file(std::fs::read(sample(name)).unwrap(), false).unwrap();
    }
    for name in LOADED {
        tally.add_file(text(name).into(), true).unwrap();
    }
    tally.add_file(workbook(&text("hall.saf.csv")), true).unwrap();
    assert_eq!((tally.analysed as usize, tally.loads_refused), (names.len() + LOADED.len() + 1, 0));
}

#[test]
fn the_search_for_near_mechanisms_ends_beside_an_absurd_coordinate() {
    let far = [("GRID,4,,4.,0.", "GRID,4,,4.,1.+20"), ("CBUSH,42", "$")];
    let options = Options::default().allow_mechanisms(true);
    let analysis =
        Analysis::with_options(model(changed("loaded.bdf", &far)), Faer::default(), options);
    let report = analysis.unwrap().report().unwrap();
    assert!(report.mechanisms + report.near_mechanisms <= 2 * report.dofs, "{report:?}");
}

#[test]
fn damaged_workbooks() {
    let tally = run(1500, damaged_workbook(), |tally, bytes| tally.add_file(bytes, true));
    tally.assert_that_most_valid_files_are_analysed();
}

#[test]
fn damaged_models() {
    let files = select([&FRAMES[..], &OTHERS].concat()).prop_flat_map(damaged);
    run(8000, files, |tally, bytes| tally.add_file(bytes, false))
        .assert_that_most_valid_files_are_analysed();
}

#[test]
fn damaged_loads() {
    let files = select(&LOADED[..]).prop_flat_map(damaged);
    run(8000, files, |tally, bytes| tally.add_file(bytes, true))
        .assert_that_most_valid_files_are_analysed();
}

#[test]
fn damaged_edits() {
    let tally = run(8000, damaged("edits.json"), |tally, bytes| {
        let Ok(file) = EditFile::parse("edits", bytes) else {
            tally.refused_by_reader += 1;
            return Ok(());
        };
        let mut analysis = Analysis::new(model(text("frame.json")), Faer::default()).unwrap();
        for (index, edit) in file.edits().iter().enumerate() {
            match analysis.apply(edit) {
                Ok(_) => tally.analysed += 1,
                Err(error) => {
                    prop_assert!(!matches!(error, Error::Engine(_)), "{error:?}");
                    prop_assert!(file.locate(index, &error).line.is_some());
                    tally.refused_by_analysis += 1;
                }
            }
            prop_assert!(is_sound(analysis.engine()));
        }
        Ok(())
    });
    assert!(tally.analysed > 500 && tally.analysed > 2 * tally.refused_by_analysis, "{tally:?}");
}
