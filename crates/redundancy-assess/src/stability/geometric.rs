//! The geometric stiffness: xᵀ G x is the integral of each compression times the squared slope.

use super::LARGEST_FACTOR;
use super::bending::BendingPlane;
use super::lanczos::random_loads;
use super::rigid_parts::{self, RigidPart};
use crate::checks::Checks;
use crate::math::lanes;
use crate::statics::equilibrium::Statics;
use crate::statics::solve::Solved;
use redundancy_core::algebra::{Rows, vectorised};
use redundancy_model::loading::diagram::Diagram;
use redundancy_model::loading::{Loading, NodeLoads};
use redundancy_model::math::polynomial::{extreme_places, gauss_rule, legendre, value};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use std::ops::Range;

/// The degree of a beam's slope. With it, the load of a clamped column is 0.05 % too high.
const DEGREE: usize = 5;
/// The same for a beam whose axial force changes much along it.
const HIGH_DEGREE: usize = 12;

/// A bar, a beam or a rigid part, in one of the planes through its axis.
pub(super) struct StrutPlane {
    /// The position of a member. The rigid parts are numbered after those.
    pub strut: usize,
    /// The terms of its slope.
    pub rows: Range<usize>,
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
    compressions: Rows,
    /// By position, the number of terms of a member's slope.
    terms: Vec<usize>,
    rigid_parts: Vec<RigidPart>,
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
    let euler_load =
        (std::f64::consts::PI / checks.members[position].length).powi(2) / about_y.max(about_z);
    let change = largest - least;
    change > 1e-9 * case.solution.size
        && change > 0.2 * force.abs().min(euler_load / LARGEST_FACTOR)
}

impl Geometric {
    /// It is accurate for these load cases, also after a loss.
    pub(crate) fn new(statics: &Statics<'_>, checks: &Checks<'_>, cases: &[Solved]) -> Self {
        let structure = &statics.assembly.structure;
        let mut geometric = Self {
            slopes: Rows::default(),
            planes: Vec::new(),
            variables: statics.assembly.engine.dofs(),
            random_loads: Vec::new(),
            compressions: Rows::default(),
            terms: Vec::new(),
            rigid_parts: Vec::new(),
        };
        for (position, &key) in structure.members().iter().enumerate() {
            let check = &checks.members[position];
            let is_uneven = check.is_beam
                && cases.iter().any(|case| is_uneven(structure, checks, position, case));
            let degree = if is_uneven { HIGH_DEGREE } else { DEGREE };
            let mut most = 0;
            for axis in 1..usize::from(structure.dimension) {
                let terms =
                    BendingPlane::new(statics, key, axis).terms(degree, &mut geometric.variables);
                most = most.max(terms.len());
                geometric.push_plane(terms, check.length);
            }
            let shares = check.modes.clone().map(|mode| (mode, checks.at_start[mode][0][0]));
            geometric.compressions.push(shares.filter(|share| share.1.abs() > 0.5), 1.0, false);
            geometric.terms.push(most);
        }
        for part in rigid_parts::of(statics, &checks.runs.incidence) {
            for rotation in &part.rotations {
                geometric.push_plane(vec![rotation.clone()], part.length);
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

    fn push_plane(&mut self, terms: Vec<Vec<(usize, f64)>>, length: f64) {
        let first = self.slopes.count();
        for (order, term) in terms.into_iter().enumerate() {
            self.slopes.push(term, length / (2 * order + 1) as f64, false);
        }
        self.planes.push(StrutPlane {
            strut: self.compressions.count(),
            rows: first..self.slopes.count(),
        });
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
    largest: Vec<f64>,
    rigid_parts: Vec<f64>,
}

/// The integral of the compression times two of the polynomials.
struct Coupling {
    terms: [usize; 2],
    value: f64,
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

    fn of(&self, strut: usize) -> &[Coupling] {
        self.starts.get(strut + 1).map_or(&[], |&end| &self.couplings[self.starts[strut]..end])
    }
}

/// G in several states of one load case, side by side.
pub(crate) struct Stressed<'a, const WIDTH: usize> {
    pub(super) geometric: &'a Geometric,
    own: &'a OwnForces,
    /// By strut.
    compressions: Vec<[f64; WIDTH]>,
    /// By strut: 1, or 0 where it is lost or the lane is not in use.
    presence: Vec<[f64; WIDTH]>,
}

impl<'a, const WIDTH: usize> Stressed<'a, WIDTH> {
    /// `forces` are by mode. Each lane in use has its damage, and how that changes the loads.
    pub(crate) fn new(
        geometric: &'a Geometric,
        own: &'a OwnForces,
        forces: &[[f64; WIDTH]],
        states: &[(&Damage, &NodeLoads)],
    ) -> Self {
        let members = geometric.terms.len();
        let mut compressions: Vec<_> =
            geometric.compressions.iter().map(|row| lanes::times(row, forces)).collect();
        let in_use = std::array::from_fn(|lane| f64::from(lane < states.len()));
        let mut presence = vec![in_use; compressions.len()];
        for (lane, (damage, changes)) in states.iter().enumerate() {
            for &position in damage.lost.iter().filter(|&&position| position < members) {
                presence[position][lane] = 0.0;
            }
            for (index, part) in geometric.rigid_parts.iter().enumerate() {
                let compression = &mut compressions[members + index][lane];
                *compression += own.rigid_parts[index] + part.compression_by_changes(changes);
                if part.never_stiffens {
                    *compression = compression.max(0.0);
                }
                if part.owner().is_some_and(|position| damage.loses(position)) {
                    presence[members + index][lane] = 0.0;
                }
            }
        }
        for (compression, share) in
            compressions.as_flattened_mut().iter_mut().zip(presence.as_flattened())
        {
            *compression *= share;
        }
        Self { geometric, own, compressions, presence }
    }

    /// A strut's largest compression in any lane, anywhere along it.
    fn largest(&self, strut: usize) -> f64 {
        let own = self.own.largest.get(strut).unwrap_or(&0.0);
        let lanes = self.compressions[strut].iter().zip(&self.presence[strut]);
        lanes.map(|(compression, presence)| compression + presence * own).fold(0.0, f64::max)
    }

    /// Raises each strut's entry to that.
    pub(crate) fn raise(&self, compressions: &mut [f64]) {
        for (strut, compression) in compressions.iter_mut().enumerate() {
            *compression = compression.max(self.largest(strut));
        }
    }

    pub(crate) fn has_compression_above(&self, force: f64) -> bool {
        (0..self.compressions.len()).any(|strut| self.largest(strut) > force)
    }

    /// `sums += G x`.
    pub(super) fn add_product(&self, sums: &mut [[f64; WIDTH]], x: &[[f64; WIDTH]]) {
        let mut slopes = [[0.0; WIDTH]; HIGH_DEGREE + 1];
        let mut moments = slopes;
        vectorised(
            #[inline(always)]
            || {
                for plane in &self.geometric.planes {
                    self.add_plane(plane, sums, x, &mut slopes, &mut moments);
                }
            },
        );
    }

    #[inline(always)]
    fn add_plane(
        &self,
        StrutPlane { strut, rows }: &StrutPlane,
        sums: &mut [[f64; WIDTH]],
        x: &[[f64; WIDTH]],
        slopes: &mut [[f64; WIDTH]],
        moments: &mut [[f64; WIDTH]],
    ) {
        let compression = &self.compressions[*strut];
        let presence = &self.presence[*strut];
        for (term, row) in rows.clone().map(|row| self.geometric.slopes.get(row)).enumerate() {
            let slope = lanes::times(row, x);
            for lane in 0..WIDTH {
                moments[term][lane] = row.stiffness * compression[lane] * slope[lane];
                slopes[term][lane] = presence[lane] * slope[lane];
            }
        }
        for &Coupling { terms: [first, second], value } in self.own.of(*strut) {
            if first.max(second) < rows.len() {
                lanes::add(&mut moments[first], value, &slopes[second]);
            }
        }
        for (row, moment) in rows.clone().zip(&*moments) {
            let moment = *moment;
            for (variable, entry) in self.geometric.slopes.get(row).entries() {
                lanes::add(&mut sums[variable], entry, &moment);
            }
        }
    }
}
