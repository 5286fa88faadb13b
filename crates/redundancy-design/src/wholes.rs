//! Members as they are lost: a member that is drawn in pieces counts as one.

use redundancy_assess::Assess;
use redundancy_model::{Analysis, Id, MemberReport, Report, Result, Skeleton};
use std::collections::HashMap;

#[derive(Clone)]
pub(crate) struct Whole {
    pub id: Id,
    /// The positions of its pieces.
    pub pieces: Vec<usize>,
    pub reserve: f64,
    /// Whether it is critical or nearly so.
    pub is_weak: bool,
}

impl Whole {
    fn of_member((position, member): (usize, &MemberReport)) -> Self {
        let is_weak = member.critical || member.nearly_critical;
        Self { id: member.id.clone(), pieces: vec![position], reserve: member.reserve, is_weak }
    }
}

/// In the order of their first pieces.
pub(crate) fn wholes(analysis: &Analysis, report: &Report) -> Result<Vec<Whole>> {
    let mut wholes: Vec<_> = report.members.iter().enumerate().map(Whole::of_member).collect();
    let mut divided = analysis.whole_members();
    divided.retain(|(_, pieces)| pieces.len() > 1);
    if divided.is_empty() {
        return Ok(wholes);
    }
    let positions: HashMap<_, _> =
        report.members.iter().map(|member| &member.id).zip(0..).collect();
    let pieces: Vec<Vec<usize>> =
        divided.iter().map(|(_, ids)| ids.iter().map(|id| positions[id]).collect()).collect();
    let spectra = analysis.spectra(&pieces.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
    let uncertain = uncertain_reserve(&Skeleton::of(analysis));
    for (((id, _), pieces), spectrum) in divided.into_iter().zip(pieces).zip(spectra) {
        let least = spectrum.pairs.get(spectrum.dropped).map_or(1.0, |pair| pair.0.clamp(0.0, 1.0));
        let reserve = if spectrum.mechanisms > 0 { 0.0 } else { least };
        for &piece in &pieces {
            wholes[piece].pieces.clear();
        }
        let first = pieces[0];
        wholes[first] = Whole { id, pieces, reserve, is_weak: reserve <= uncertain };
    }
    wholes.retain(|whole| !whole.pieces.is_empty());
    Ok(wholes)
}

/// The reserve that inexact coordinates can explain.
pub(crate) fn uncertain_reserve(skeleton: &Skeleton) -> f64 {
    let [length, uncertainty] = skeleton.length_and_uncertainty();
    (uncertainty / length).powi(2)
}
