//! Executive and case control: which supports and loads apply.

use super::parameters::{Parameters, is_yes};
use super::source::{Line, Place};
use crate::{Error, Result};
use redundancy_model::wording::some_of;
use redundancy_model::{Hint, Warning, WarningKind};
use std::path::Path;

/// Commands that bring in stiffness or constraints.
const REFUSED: [&str; 4] = ["K2GG", "K2PP", "K42GG", "BCSET"];
/// Commands that bring in loads that are not read.
const UNREAD_LOADS: [&str; 5] = ["TEMPERATURE", "DLOAD", "CLOAD", "LOADSET", "P2G"];
/// Commands that start a combination of earlier cases, which has no supports of its own.
const COMBINATIONS: [&str; 3] = ["SUBCOM", "SYMCOM", "REPCASE"];

/// A set of cards, and where it is selected.
pub(super) type Selection = Option<(u64, Place)>;

#[derive(Clone, Default)]
pub(super) struct Case {
    pub id: u64,
    /// Of earlier cases, as by SUBCOM.
    pub is_combination: bool,
    /// A subcase's first STEP is that subcase too.
    step: Option<u64>,
    pub supports: Selection,
    /// The SUPORT1 cards.
    pub reference_supports: Selection,
    /// The MPC cards.
    pub equations: Selection,
    pub loads: Selection,
    /// The DEFORM cards.
    pub elongations: Selection,
    /// Why its loads cannot be read.
    pub unread_loads: Option<Error>,
    pub parameters: Parameters,
    /// Why its weights cannot be read.
    pub unread_masses: Option<Error>,
    /// Where STATSUB gives it the stiffness of a preloaded structure.
    preload: Option<Place>,
    /// By name.
    refused: [Selection; REFUSED.len()],
}

impl Case {
    /// The sets that make its structure.
    pub(crate) fn constraints(&self) -> [Option<u64>; 3] {
        [&self.supports, &self.reference_supports, &self.equations]
            .map(|set| set.as_ref().map(|set| set.0))
    }

    /// A fault in selecting loads waits until the case is asked for.
    fn loads_or_fault(&mut self, selection: Result<Selection>) -> Selection {
        selection.map_err(|error| self.unread_loads = Some(error)).ok().flatten()
    }
}

/// A statement's first word, and the rest.
fn split(line: &Line) -> (&str, &str) {
    let statement = line.statement();
    statement
        .split_at(statement.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(statement.len()))
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split([' ', '\t', '=', ',', ';', '"', ')']).filter(|word| !word.is_empty())
}

/// Whether the deck may be an optimisation: it says so, or names no solution.
pub(super) fn may_optimise(lines: &[Line]) -> bool {
    let solution = lines.iter().map(split).find(|(command, _)| *command == "SOL");
    solution.is_none_or(|(_, rest)| matches!(words(rest).next(), Some("200" | "DESOPT")))
}

#[derive(Default)]
struct Cases {
    /// What stands above the first case.
    common: Case,
    /// The subcase that a STEP starts from.
    enclosing: Option<Case>,
    list: Vec<Case>,
    combinations: Vec<Case>,
    is_in_combination: bool,
}

impl Cases {
    fn read(&mut self, line: &Line) -> Result<()> {
        let (command, rest) = split(line);
        let number = || {
            let value = rest.trim_matches([' ', '\t', '=', ',', ';', '"']);
            value.parse::<u64>().map_err(|_| {
                line.place.error(format_args!("{command} needs a number, not {value:?}"))
            })
        };
        let selection = || number().map(|set| (set != 0).then(|| (set, line.place.clone())));
        let abbreviates = |name: &str| command.len() >= 4 && name.starts_with(command);
        if abbreviates("SUBCASE") || command == "SYM" {
            self.list.push(Case { id: number()?, ..self.common.clone() });
            self.enclosing = None;
            self.is_in_combination = false;
        } else if command == "STEP" {
            self.start_step(number()?);
        } else if COMBINATIONS.into_iter().any(abbreviates) {
            self.is_in_combination = true;
            let unread_loads = Some(line.place.error(format_args!("{command} is not read")));
            let case = |id| Case { id, is_combination: true, unread_loads, ..Case::default() };
            self.combinations.extend(number().ok().map(case));
        } else if !self.is_in_combination {
            let case = self.list.last_mut().unwrap_or(&mut self.common);
            match (command, words(rest).next()) {
                ("SPC", _) => case.supports = selection()?,
                ("SUPORT" | "SUPORT1", _) => case.reference_supports = selection()?,
                ("MPC", _) => case.equations = selection()?,
                ("LOAD", _) => case.loads = case.loads_or_fault(selection()),
                ("DEFORM" | "DEFO", _) => case.elongations = case.loads_or_fault(selection()),
                // Temperatures of the material or of the start load nothing.
                _ if abbreviates("TEMPERATURE")
                    && (rest.contains("MAT") || rest.contains("INIT")) => {}
                _ if UNREAD_LOADS.iter().any(|&name| name == command || abbreviates(name)) => {
                    case.unread_loads =
                        Some(line.place.error(format_args!("{command} is not read")));
                }
                ("AUTOSPC", _) => case.parameters.autospc = words(rest).next_back().map(is_yes),
                ("PARAM", Some(name)) => {
                    let values = [0, 1, 2].map(|at| words(rest).nth(at).unwrap_or(""));
                    let error = |why| line.place.error(format_args!("PARAM {name}: {why}"));
                    case.parameters.set(values, error)?;
                }
                ("M2GG", _) => case.unread_masses = Some(line.place.error("M2GG is not read")),
                _ if abbreviates("STATSUB") && !rest.contains("BUCK") => {
                    let why =
                        "STATSUB takes the stiffness of a preloaded structure, which is not read";
                    case.unread_loads = Some(line.place.error(why));
                    case.preload = Some(line.place.clone());
                }
                _ => {
                    if let Some(index) = REFUSED.iter().position(|&name| name == command) {
                        // A matrix is selected by its name.
                        case.refused[index] = selection().unwrap_or(Some((0, line.place.clone())));
                    }
                }
            }
        }
        Ok(())
    }

    fn start_step(&mut self, step: u64) {
        self.is_in_combination = false;
        match (&self.enclosing, self.list.last_mut()) {
            (None, Some(subcase)) => {
                self.enclosing = Some(subcase.clone());
                subcase.step = Some(step);
            }
            (enclosing, _) => {
                let start = enclosing.as_ref().unwrap_or(&self.common).clone();
                self.list.push(Case { id: step, step: Some(step), ..start.clone() });
                self.enclosing = Some(start);
            }
        }
    }
}

/// Every case, with the combinations last.
pub(super) fn cases(lines: &[Line]) -> Result<Vec<Case>> {
    let start = lines.iter().position(|line| line.statement() == "CEND").map_or(0, |end| end + 1);
    let mut cases = Cases::default();
    for line in lines[start..].iter() {
        cases.read(line)?;
    }
    let list =
        if cases.list.is_empty() { vec![Case { id: 1, ..cases.common }] } else { cases.list };
    Ok([list, cases.combinations].concat())
}

/// The case with the id `wanted`, or else the first.
pub(super) fn choose(
    cases: &[Case],
    deck: &Path,
    wanted: Option<u64>,
    warnings: &mut Vec<Warning>,
) -> Result<Case> {
    let cases = &cases[..cases.partition_point(|case| !case.is_combination)];
    // Subcases go before later steps of the same number.
    let is_wanted = |case: &&Case| wanted.is_none_or(|id| id == case.id);
    let case = (cases
        .iter()
        .filter(is_wanted)
        .min_by_key(|case| wanted.is_some() && case.step == Some(case.id)))
    .or_else(|| cases.iter().find(|case| case.step == wanted))
    .ok_or_else(|| {
        let id = wanted.unwrap_or(0);
        let ids = some_of(cases.iter().map(|case| case.id.to_string()));
        Error::in_file(deck, format_args!("there is no subcase {id}: the deck has {ids}"))
    })?;
    for (name, selection) in REFUSED.iter().zip(&case.refused) {
        if let Some((_, place)) = selection {
            return Err(
                place.error(format_args!("case control selects {name}, which is not modelled"))
            );
        }
    }
    if let Some(Place { file, line }) = &case.preload {
        let message = format!(
            "STATSUB at {}:{line} is ignored, so the results are for the stiffness without a preload",
            file.display()
        );
        warnings.push(Warning::new(WarningKind::Ignored, message));
    }
    if wanted.is_none() && cases.iter().any(|other| other.constraints() != case.constraints()) {
        let message = format!(
            "the subcases have different supports: subcase {} is used, unless you choose another",
            case.id
        );
        warnings.push(Warning::new(WarningKind::Assumed, message).with_hint(Hint::Subcase));
    }
    Ok(case.clone())
}
