//! One check of one member, step by step, so that it can be repeated by hand.

mod buckling;
mod section;

use super::resistance::Conditions;
use super::{Check, Checks, Measure, Situation, Swing};
use crate::statics::equilibrium::State;
use redundancy_model::loading::Loading;
use redundancy_model::loading::diagram::resultants;
use redundancy_model::{Amount, Notation};

/// The names of a member's local axes of bending.
const AXES: [&str; 2] = ["y", "z"];

/// A check, worked out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct WorkedCheck {
    /// Completes "The forces are …".
    pub forces: &'static str,
    pub steps: Vec<WorkedStep>,
    /// What the steps come to.
    pub utilisation: f64,
}

/// One value of a worked check.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct WorkedStep {
    pub meaning: String,
    /// Its symbol, and how it follows from the values before it.
    pub formula: String,
    /// With its unit.
    pub value: String,
    /// Of EN 1993-1-1, unless it names another standard.
    pub clause: &'static str,
}

/// The states in which a member is checked.
#[derive(Clone, Copy)]
pub(crate) struct States<'a> {
    pub state: &'a State,
    pub swing: &'a Swing<'a>,
    pub second_order: &'a [Situation],
}

struct Sheet {
    notation: Notation,
    steps: Vec<WorkedStep>,
}

impl Sheet {
    /// Writes a value down, and returns it.
    fn put(
        &mut self,
        [meaning, formula]: [&str; 2],
        amount: Amount,
        value: f64,
        clause: &'static str,
    ) -> f64 {
        let (meaning, formula) = (meaning.into(), formula.into());
        self.steps.push(WorkedStep {
            meaning,
            formula,
            value: self.notation.text(amount, value),
            clause,
        });
        value
    }

    fn ratio(&mut self, words: [&str; 2], value: f64, clause: &'static str) -> f64 {
        self.put(words, Amount::Ratio, value, clause)
    }

    /// Whether a value is more than rounding.
    fn shows(&self, amount: Amount, value: f64) -> bool {
        self.notation.converter(amount)(value) != 0.0
    }
}

impl Checks<'_> {
    /// In the state that gives the member its utilisation. Nothing if it has none in this check, or no strength.
    pub(crate) fn work_out(
        &self,
        check: Check,
        position: usize,
        loading: &Loading,
        States { state, swing, second_order }: States<'_>,
        notation: Notation,
    ) -> Option<WorkedCheck> {
        let member = Some(&self.members[position]).filter(|member| member.has_strength())?;
        let measure = Measure::utilisation(check.index()?);
        let wanted = self.values(position, loading, state, swing, second_order).get(measure)?;
        let conditions = Conditions { lengths: swing.lengths_of(position), sway_factor: None };
        let linear = self.start(position, |mode| state.forces[mode]);
        let mut states = vec![("of first order", linear, conditions)];
        if swing.impact > 1.0 {
            states[0].0 = "of first order, with the impact";
            let at_rest = self.at_rest(position, linear, swing);
            states.push((
                "of first order, once the structure has come to rest",
                at_rest,
                conditions,
            ));
        }
        for Situation { forces, sway_factor } in second_order {
            let words = match sway_factor {
                Some(_) => "of second order, with the shape of the sway as the imperfection",
                None => "of second order, with a lean of 1/200",
            };
            let start = self.start(position, |mode| forces[mode]);
            states.push((words, start, Conditions { sway_factor: *sway_factor, ..conditions }));
        }
        let diagram = loading.diagrams[position].as_ref();
        let (forces, start, conditions) = states.into_iter().find(|&(_, start, conditions)| {
            member.of_forces(start, diagram, conditions)[measure] == wanted
        })?;

        let pieces: Vec<_> = resultants(diagram, start, member.length).collect();
        let cross_section = member.resistances.intact().cross_section;
        let mut sheet = Sheet { notation, steps: Vec::new() };
        sheet.put(["strength", "f"], Amount::Stress, cross_section.strength, "");
        let utilisation = match check {
            Check::Stress => sheet.stress(cross_section, &pieces, member.length),
            Check::Shear => sheet.shear(cross_section, &pieces, member.length),
            _ => sheet.buckling(&member.resistances, conditions, &pieces, check)?,
        };
        Some(WorkedCheck { forces, steps: sheet.steps, utilisation })
    }
}
