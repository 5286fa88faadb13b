//! Case control: which set of supports applies.

use super::source::{Line, Place};
use crate::{Error, Result};
use std::path::Path;

/// Commands that bring in stiffness or constraints.
const REFUSED: [&str; 5] = ["MPC", "K2GG", "K2PP", "K42GG", "BCSET"];

#[derive(Clone, Default)]
struct Case {
    id: u64,
    supports: Option<(u64, Place)>,
    refused: Option<(&'static str, Place)>,
}

/// The SPC set of the chosen subcase, and where it is selected.
pub(super) fn selected_supports(
    lines: &[Line],
    deck: &Path,
    wanted: Option<u64>,
    warnings: &mut Vec<String>,
) -> Result<Option<(u64, Place)>> {
    // The first entry holds what stands above the first SUBCASE.
    let mut cases = vec![Case::default()];
    let start = lines.iter().position(|line| line.statement() == "CEND").map_or(0, |end| end + 1);
    for line in &lines[start..] {
        let statement = line.statement();
        let (command, rest) = statement.split_at(
            statement.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(statement.len()),
        );
        let number = || {
            let value = rest.trim_matches([' ', '\t', '=', ',', ';', '"']);
            value.parse().map_err(|_| {
                line.place.error(format_args!("{command} needs a number, not {value:?}"))
            })
        };
        let current = cases.len() - 1;
        if command.len() >= 4 && "SUBCASE".starts_with(command) {
            cases.push(Case { id: number()?, ..cases[0].clone() });
        } else if command == "SPC" {
            cases[current].supports =
                Some((number()?, line.place.clone())).filter(|set| set.0 != 0);
        } else if let Some(name) = REFUSED.into_iter().find(|&name| name == command) {
            cases[current].refused = Some((name, line.place.clone()));
        }
    }
    if cases.len() == 1 {
        cases[0].id = 1;
    } else {
        cases.remove(0);
    }

    let case =
        cases.iter().find(|case| wanted.is_none_or(|id| id == case.id)).ok_or_else(|| {
            let ids =
                redundancy_model::internal::some_of(cases.iter().map(|case| case.id.to_string()));
            Error::in_file(
                deck,
                format_args!("there is no subcase {}: the deck has {ids}", wanted.unwrap_or(0)),
            )
        })?;
    if let Some((name, place)) = &case.refused {
        return Err(place.error(format_args!("case control selects {name}, which is not modelled")));
    }
    let set = |case: &Case| case.supports.as_ref().map(|set| set.0);
    if wanted.is_none() && cases.iter().any(|other| set(other) != set(case)) {
        warnings.push(format!(
            "the subcases have different supports: subcase {} is used, and --subcase picks another",
            case.id
        ));
    }
    Ok(case.supports.clone())
}
