//! Tells whether a loss that leaves almost no reserve leaves a near mechanism, as the losses do: by an analysis of its own.

use crate::loss::factorise;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::precision::Precision;
use redundancy_model::{Error, Report, Result, Warning, WarningKind};

/// The analyses that are always affordable, and the number of them times the modes.
const FEWEST_ANALYSES: usize = 16;
const ANALYSES_TIMES_MODES: usize = 500_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Left {
    /// A near mechanism is one within the model's tolerance.
    Mechanism,
    NearMechanism,
    Sound,
}

pub(super) struct Doubts<'a> {
    assembly: &'a Assembly,
    /// Those of the intact structure.
    near_mechanisms: usize,
    /// The losses that were judged by their reserve alone, to keep the time in bounds.
    estimated: usize,
}

impl<'a> Doubts<'a> {
    pub(super) fn new(assembly: &'a Assembly, report: &Report) -> Self {
        Self { assembly, near_mechanisms: report.near_mechanisms, estimated: 0 }
    }

    /// Each suspect comes with the reserve that it leaves. The least get an analysis.
    pub(super) fn settle<T: Copy>(
        &mut self,
        mut suspects: Vec<(f64, T)>,
        damage: impl Fn(T) -> Damage,
    ) -> Result<Vec<(T, Left)>> {
        let Assembly { structure, engine, .. } = self.assembly;
        suspects.sort_by(|a, b| (a.0 as f32).total_cmp(&(b.0 as f32)));
        let affordable = FEWEST_ANALYSES.max(ANALYSES_TIMES_MODES / engine.modes().max(1));
        let (analysed, rest) = suspects.split_at(affordable.min(suspects.len()));
        let mut settled = Vec::new();
        for &(_, suspect) in analysed {
            let done = settled.len() as f64 / analysed.len() as f64;
            engine.options().report("finding the nearly critical pairs", done)?;
            settled.push((suspect, self.analyse(&damage(suspect))?));
        }
        let precision = Precision::of(structure);
        let uncertain = (precision.uncertainty(structure) / precision.typical_length).powi(2);
        let weak =
            if structure.tolerance.is_some() { Left::Mechanism } else { Left::NearMechanism };
        let estimate = |&(reserve, suspect): &(f64, T)| {
            (suspect, if reserve <= uncertain { weak } else { Left::Sound })
        };
        settled.extend(rest.iter().map(estimate));
        self.estimated += rest.len();
        Ok(settled)
    }

    fn analyse(&self, damage: &Damage) -> Result<Left> {
        Ok(match factorise(self.assembly, damage, true) {
            Err(error @ Error::Engine(_)) => return Err(error),
            // What is left is too soft to compute with.
            Err(_) => Left::NearMechanism,
            Ok(own) if own.engine.mechanisms() > self.assembly.engine.mechanisms() => {
                Left::Mechanism
            }
            Ok(own) if Report::count_near_mechanisms(&own)? > self.near_mechanisms => {
                Left::NearMechanism
            }
            Ok(_) => Left::Sound,
        })
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        let message = format!(
            "so many pairs leave almost no reserve that {} were judged nearly critical or not by an \
             estimate. To be sure of one, lose its members together",
            self.estimated
        );
        (self.estimated > 0).then(|| Warning::new(WarningKind::LostAccuracy, message))
    }
}
