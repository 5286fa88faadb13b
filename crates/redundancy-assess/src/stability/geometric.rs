//! The geometric stiffness: xᵀ G x is the integral of each compression times the squared slope.

use super::LARGEST_FACTOR;
use super::bending::{Bend, BendingPlane, Run, Slope};
use super::lanczos::random_loads;
use super::rigid_parts::{self, RigidPart};
use crate::checks::Checks;
use crate::math::sparse::Sparse;
use crate::statics::equilibrium::Statics;
use crate::statics::solve::Solved;
use redundancy_core::algebra::Rows;
use redundancy_model::loading::Loading;
use redundancy_model::loading::diagram::Diagram;
use redundancy_model::math::polynomial::{extreme_places, gauss_rule, legendre, value};
use redundancy_model::mechanics::Structure;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::OnceLock;

/// The degree of a beam's slope. With it, the load of a clamped column is 0.05 % too high.
const DEGREE: usize = 5;
/// The same for a beam whose axial force changes much along it.
pub(super) const HIGH_DEGREE: usize = 12;
/// The factor on the force of a beam that counts as straight. A column that sways buckles at no
/// less than π² / 12 of the load at which it would then.
const FOR_ITS_BOW: f64 = 12.0 / (PI * PI);

/// A bar, a beam or a rigid part, in one of the planes through its axis.
pub(super) struct StrutPlane {
    /// The position of a member. The rigid parts are numbered after those.
    pub strut: usize,
    /// The terms of its slope.
    pub rows: Range<usize>,
    pub bends: Vec<Bend>,
}

/// All of G that does not depend on the forces.
pub(crate) struct Geometric {
    /// In the degrees of freedom, and then the variables between the nodes. The stiffness of a row is
    /// the integral of its polynomial's square.
    pub(super) slopes: Rows,
    /// In the order of the struts, and for a member that of its y and z.
    pub(super) planes: Vec<StrutPlane>,
    pub(super) variables: usize,
    /// On each variable. Every eigenproblem starts from these.
    pub(super) random_loads: Vec<f64>,
    /// By strut, its compression in terms of the modes' forces.
    pub(super) compressions: Rows,
    /// By position, the least load at which a member's run bows between pins. It is infinite for a bar.
    pub(super) euler_loads: Vec<f64>,
    /// By position, the number of terms of a member's slope.
    terms: Vec<usize>,
    pub(super) rigid_parts: Vec<RigidPart>,
    runs: Vec<Option<Run>>,
    straight: OnceLock<Box<Self>>,
}

/// The least and the largest compression that a member's own loads cause.
fn own_range(diagram: &Diagram) -> [f64; 2] {
    let mut range = [f64::INFINITY, f64::NEG_INFINITY];
    for piece in &diagram.pieces {
        for at in extreme_places(piece.resultant[0], piece.to - piece.from) {
            let compression = value(&piece.resultant[0], at);
            range = [range[0].min(compression), range[1].max(compression)];
        }
    }
    range
}

/// Whether a member's loads change its axial force by much, beside that force or beside its Euler load.
fn is_uneven(structure: &Structure, checks: &Checks<'_>, position: usize, case: &Solved) -> bool {
    let Some(diagram) = &case.loading.diagrams[position] else { return false };
    let [least, largest] = own_range(diagram);
    let force = checks.start(position, |mode| case.solution.state.forces[mode])[0][0];
    let [.., about_y, about_z] = structure.section(structure.order[position]).compliances();
    let euler_load = (PI / checks.members[position].length).powi(2) / about_y.max(about_z);
    let change = largest - least;
    change > 1e-9 * case.solution.size
        && change > 0.2 * force.abs().min(euler_load / LARGEST_FACTOR)
}

/// By position, for the pieces of runs.
fn runs(structure: &Structure, checks: &Checks<'_>) -> Vec<Option<Run>> {
    let ends = |position: usize| structure.ends(structure.order[position]);
    let outer =
        |own: usize, next: usize| ends(own)[usize::from(ends(next).contains(&ends(own)[0]))];
    let mut runs = vec![None; checks.members.len()];
    for chain in &checks.runs.chains {
        let last = chain.len() - 1;
        let ends = [outer(chain[0], chain[1]), outer(chain[last], chain[last - 1])];
        let run = Run { ends, length: checks.runs.lengths[chain[0]] };
        chain.iter().for_each(|&piece| runs[piece] = Some(run));
    }
    runs
}

impl Geometric {
    /// It is accurate for these load cases, also after a loss.
    pub(crate) fn new(statics: &Statics<'_>, checks: &Checks<'_>, cases: &[Solved]) -> Self {
        let structure = &statics.assembly.structure;
        Self::of_degrees(statics, checks, |position| {
            let is_uneven = checks.members[position].is_beam
                && cases.iter().any(|case| is_uneven(structure, checks, position, case));
            if is_uneven { HIGH_DEGREE } else { DEGREE }
        })
    }

    /// The same if every run of beams stays straight. Its modes are those in which nodes sway, and none is the bow of one member.
    pub(super) fn straight(&self, statics: &Statics<'_>, checks: &Checks<'_>) -> &Self {
        self.straight.get_or_init(|| Box::new(Self::of_degrees(statics, checks, |_| 0)))
    }

    /// `degree_of` gives that of a member's slope, by its position.
    fn of_degrees(
        statics: &Statics<'_>,
        checks: &Checks<'_>,
        degree_of: impl Fn(usize) -> usize,
    ) -> Self {
        let structure = &statics.assembly.structure;
        let mut geometric = Self {
            slopes: Rows::default(),
            planes: Vec::new(),
            variables: statics.assembly.engine.dofs(),
            random_loads: Vec::new(),
            compressions: Rows::default(),
            terms: Vec::new(),
            rigid_parts: Vec::new(),
            euler_loads: Vec::new(),
            runs: runs(structure, checks),
            straight: OnceLock::new(),
        };
        for (position, &key) in structure.members().iter().enumerate() {
            let check = &checks.members[position];
            let mut most = 0;
            let mut euler_load = f64::INFINITY;
            let degree = degree_of(position);
            for axis in 1..usize::from(structure.dimension) {
                let plane = BendingPlane::new(statics, key, axis, geometric.runs[position]);
                let plane = if degree == 0 { plane.straightened() } else { plane };
                let terms = plane.terms(degree, &mut geometric.variables);
                most = most.max(terms.len());
                euler_load = euler_load.min(plane.euler_load());
                let factor =
                    if plane.is_straight() && plane.is_continuous() { FOR_ITS_BOW } else { 1.0 };
                geometric.push_plane(terms, factor * check.length, plane.bends());
            }
            geometric.euler_loads.push(euler_load);
            let shares = check.modes.clone().map(|mode| (mode, checks.at_start[mode][0][0]));
            geometric.compressions.push(shares.filter(|share| share.1.abs() > 0.5), 1.0, false);
            geometric.terms.push(most);
        }
        for part in rigid_parts::of(statics, &checks.runs.incidence) {
            for rotation in &part.rotations {
                geometric.push_plane(vec![rotation.clone()], part.length, Vec::new());
            }
            geometric.compressions.push(part.of_modes.iter().copied(), 1.0, false);
            geometric.rigid_parts.push(part);
        }
        geometric.random_loads = random_loads(statics, geometric.variables);
        geometric
    }

    pub(crate) fn has_rigid_parts(&self) -> bool {
        !self.rigid_parts.is_empty()
    }

    /// The number of bars, beams and rigid parts.
    pub(crate) fn struts(&self) -> usize {
        self.compressions.count()
    }

    fn push_plane(&mut self, terms: Vec<Sparse>, length: f64, bends: Vec<Bend>) {
        let first = self.slopes.count();
        for (order, term) in terms.into_iter().enumerate() {
            self.slopes.push(term, length / (2 * order + 1) as f64, false);
        }
        self.planes.push(StrutPlane {
            strut: self.compressions.count(),
            rows: first..self.slopes.count(),
            bends,
        });
    }

    /// By plane of a member, the part of its linear slope that the degrees of freedom do not show.
    pub(super) fn imposed_slopes(&self, statics: &Statics<'_>, loading: &Loading) -> Vec<Slope> {
        let structure = &statics.assembly.structure;
        let mut slopes = Vec::new();
        for ((&key, diagram), &run) in
            structure.members().iter().zip(&loading.diagrams).zip(&self.runs)
        {
            let of_plane = |axis| {
                BendingPlane::new(statics, key, axis, run).imposed(&loading.moved, diagram.as_ref())
            };
            slopes.extend((1..usize::from(structure.dimension)).map(of_plane));
        }
        slopes
    }

    /// What the members' own loads add to G.
    pub(crate) fn own_forces(&self, structure: &Structure, loading: &Loading) -> OwnForces {
        let rules: Vec<_> = (0..=HIGH_DEGREE + 1).map(|terms| gauss_rule(terms + 1)).collect();
        let mut own = OwnForces { starts: vec![0], ..OwnForces::default() };
        for ((&key, diagram), &terms) in
            structure.members().iter().zip(&loading.diagrams).zip(&self.terms)
        {
            let range = diagram.as_ref().map_or([0.0; 2], own_range);
            let rounding = 1e-10 * loading.size;
            if let Some(diagram) = diagram
                && range.iter().any(|force| force.abs() > rounding)
            {
                own.add_member(diagram, &rules[terms], structure.length(key), rounding);
            }
            own.largest.push(range[1]);
            own.starts.push(own.couplings.len());
        }
        own.rigid_parts = self
            .rigid_parts
            .iter()
            .map(|part| part.compression_by_loads(structure, loading))
            .collect();
        own
    }
}

/// The compression that the loads of one case cause beside that of the modes.
#[derive(Default)]
pub(crate) struct OwnForces {
    /// Where each member's couplings start, and then where the last one's end.
    starts: Vec<usize>,
    couplings: Vec<Coupling>,
    /// By member, the largest compression anywhere along it.
    pub(super) largest: Vec<f64>,
    pub(super) rigid_parts: Vec<f64>,
}

/// The integral of the compression times two of the polynomials.
pub(super) struct Coupling {
    pub terms: [usize; 2],
    pub value: f64,
}

impl OwnForces {
    /// `rule` has one point more than the slope has terms.
    fn add_member(&mut self, diagram: &Diagram, rule: &[(f64, f64)], length: f64, rounding: f64) {
        let terms = rule.len() - 1;
        let mut integrals = vec![0.0; terms * terms];
        let mut polynomials = vec![0.0; terms];
        for piece in &diagram.pieces {
            let extent = piece.to - piece.from;
            for &(share, weight) in rule {
                legendre(piece.from + share * extent, &mut polynomials);
                let compression = weight * extent * value(&piece.resultant[0], share * extent);
                for (at, integral) in integrals.iter_mut().enumerate() {
                    *integral += compression * polynomials[at / terms] * polynomials[at % terms];
                }
            }
        }
        for (at, integral) in
            integrals.into_iter().enumerate().filter(|entry| entry.1.abs() > rounding)
        {
            self.couplings
                .push(Coupling { terms: [at / terms, at % terms], value: length * integral });
        }
    }

    pub(super) fn of(&self, strut: usize) -> &[Coupling] {
        self.starts.get(strut + 1).map_or(&[], |&end| &self.couplings[self.starts[strut]..end])
    }
}
