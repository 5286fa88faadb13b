//! The results of an analysis. These types are also the JSON that the command line prints.

use crate::dofs::{stiffened_axes, unsupported};
use crate::model::as_text;
use crate::structure::Structure;
use crate::vector::Span;
use crate::{Id, ModeKind, Result};
use redundancy_core::Engine;
use serde::Serialize;

/// Where the redundancy of a structure lies.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// n, the number of degrees of freedom.
    pub dofs: usize,
    /// n_q, the number of load-carrying modes.
    pub modes: usize,
    /// n_s, the degree of statical indeterminacy: the sum of all redundancies.
    pub indeterminacy: usize,
    /// The number of independent mechanisms.
    pub mechanisms: usize,
    /// `dense` or `sparse`.
    pub engine: &'static str,
    /// The library that did the arithmetic.
    pub backend: String,
    /// An estimate of the largest error in a mode's redundancy.
    pub estimated_error: f64,
    /// In the model's order.
    pub members: Vec<MemberReport>,
}

/// One member's results.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemberReport {
    /// The member.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// The sum over its modes.
    pub redundancy: f64,
    /// Whether the structure has a new mechanism without it, be it a node left with no member.
    pub critical: bool,
    /// In the order of their rows in R.
    pub modes: Vec<ModeReport>,
}

/// One mode's result.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ModeReport {
    /// How the mode carries load.
    pub name: ModeKind,
    /// Its entry of diag R, from 0 to 1.
    pub redundancy: f64,
}

impl Report {
    /// The report of bare matrices, in which each row is a member with one axial mode.
    ///
    /// # Panics
    /// If there are fewer `ids` than rows.
    pub fn of_rows(engine: &Engine, ids: &[Id]) -> Result<Self> {
        let rows: Vec<_> = (0..engine.modes()).map(|mode| mode..mode + 1).collect();
        let found = engine.diagonal().into_iter().zip(engine.mechanisms_without(&rows)?);
        let member = |(row, (redundancy, lost)): (usize, (f64, usize))| {
            let modes = vec![ModeReport { name: ModeKind::Axial, redundancy }];
            MemberReport { id: ids[row].clone(), redundancy, critical: lost > 0, modes }
        };
        Ok(Self::new(engine, found.enumerate().map(member).collect()))
    }

    pub(crate) fn of_structure(structure: &Structure, engine: &Engine) -> Result<Self> {
        let diagonal = engine.diagonal();
        let groups: Vec<_> = structure.order.iter().map(|&key| structure.modes(key)).collect();
        let losses = engine.mechanisms_without(&groups)?;
        let mut beams_at = None;
        let member = |((&key, modes), lost): ((&usize, std::ops::Range<usize>), usize)| {
            let kinds = structure.local_modes(key).into_iter().map(|mode| mode.kind);
            let values = &diagonal[modes];
            let critical = lost > 0 && {
                let beams_at = beams_at.get_or_insert_with(|| beams_by_node(structure));
                lost > rotations_stiffened_alone(structure, beams_at, key)
            };
            MemberReport {
                id: structure.member(key).id.clone(),
                redundancy: values.iter().sum::<f64>() + 0.0,
                critical,
                modes: kinds
                    .zip(values)
                    .map(|(name, &redundancy)| ModeReport { name, redundancy })
                    .collect(),
            }
        };
        Ok(Self::new(engine, structure.order.iter().zip(groups).zip(losses).map(member).collect()))
    }

    fn new(engine: &Engine, members: Vec<MemberReport>) -> Self {
        Self {
            dofs: engine.dofs(),
            modes: engine.modes(),
            indeterminacy: engine.indeterminacy(),
            mechanisms: engine.mechanisms(),
            engine: engine.solver().engine_name(),
            backend: engine.solver().backend_name(),
            estimated_error: engine.estimated_error(),
            members,
        }
    }
}

/// The key and the end of each beam at each node.
fn beams_by_node(structure: &Structure) -> Vec<Vec<(usize, usize)>> {
    let mut beams = vec![Vec::new(); structure.nodes.len()];
    for &key in
        structure.order.iter().filter(|&&key| structure.member(key).kind != crate::Kind::Bar)
    {
        structure.links[key]
            .ends
            .into_iter()
            .enumerate()
            .for_each(|(end, node)| beams[node].push((key, end)));
    }
    beams
}

/// The rotations that cease to be degrees of freedom without this member. They are no mechanisms.
fn rotations_stiffened_alone(
    structure: &Structure,
    beams_at: &[Vec<(usize, usize)>],
    key: usize,
) -> usize {
    let at_node = |node: usize| {
        let free = unsupported(structure, node)[1];
        let rank_without = |left_out: Option<usize>| {
            let mut span = Span::default();
            for &(beam, end) in beams_at[node].iter().filter(|beam| Some(beam.0) != left_out) {
                if span.rank() < free.rank() {
                    stiffened_axes(&structure.local_modes(beam), end)
                        .for_each(|axis| span.include(free.project(axis)));
                }
            }
            span.rank()
        };
        rank_without(None).saturating_sub(rank_without(Some(key)))
    };
    structure.links[key].ends.map(at_node).iter().sum()
}
