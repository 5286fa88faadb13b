//! The slope of a member in one of its two planes, as a series of Legendre's polynomials.
//!
//! The first term is the rotation of the chord. The modes add the shapes that end forces cause, and
//! further shapes lie between the nodes. Those take no work from end forces, so K has only a diagonal
//! entry for each, and each is scaled to make that 1.

use crate::math::sparse::{self, Sparse};
use crate::statics::equilibrium::Statics;
use redundancy_model::loading::diagram::at_start;
use redundancy_model::math::vector::{self, Six, Span, Vector};
use redundancy_model::{Direction, Kind};

/// The local xy or xz plane of a member.
pub(super) struct BendingPlane<'a> {
    statics: &'a Statics<'a>,
    key: usize,
    /// 1 for y, and 2 for z.
    axis: usize,
    length: f64,
    /// 1/EI and 1/GAs, or 0 where it is rigid.
    bending: f64,
    shear: f64,
}

impl<'a> BendingPlane<'a> {
    pub(crate) fn new(statics: &'a Statics<'a>, key: usize, axis: usize) -> Self {
        let structure = &statics.assembly.structure;
        let is_beam = structure.member(key).is_some_and(|member| member.kind == Kind::Beam);
        let compliances = if is_beam { structure.section(key).compliances() } else { [0.0; 6] };
        let length = structure.length(key);
        Self {
            statics,
            key,
            axis,
            length,
            bending: compliances[6 - axis],
            shear: compliances[axis],
        }
    }

    /// The terms up to `degree`, each in the degrees of freedom and in new variables from `next` on.
    pub(crate) fn terms(&self, degree: usize, next: &mut usize) -> Vec<Sparse> {
        let (first, held_end) = self.first_term();
        if self.bending == 0.0 {
            return vec![first];
        }
        let mut terms = vec![Sparse::new(); degree + 1];
        terms[0] = first;
        let mut add = |variable: &[(usize, f64)], slopes: &[(usize, f64)]| {
            for &(term, slope) in slopes.iter().filter(|entry| entry.1 != 0.0) {
                terms[term].extend(variable.iter().map(|&(index, value)| (index, value * slope)));
            }
        };
        let mut new_variable = || {
            *next += 1;
            [(*next - 1, 1.0)]
        };

        // Without shear deformation, the third of the low strains is no variable.
        let mut used = Span::of((self.shear == 0.0).then_some([0.0, 0.0, 1.0]));
        for (row, strains) in self.modes() {
            add(&row, &self.slopes_of_low_strains(strains, held_end));
            used.include(vector::unit(strains).unwrap_or_default());
        }
        for &strains in used.complement().basis() {
            add(&new_variable(), &self.slopes_of_low_strains(strains, held_end));
        }
        for order in 2..degree {
            let slope =
                self.length * self.unit_strain(self.bending, order) / (4 * order + 2) as f64;
            add(&new_variable(), &[(order - 1, -slope), (order + 1, slope)]);
        }
        for order in (1..=degree).filter(|_| self.shear > 0.0) {
            add(&new_variable(), &[(order, self.unit_strain(self.shear, order))]);
        }
        terms.into_iter().map(sparse::merged).collect()
    }

    /// The size of a strain in the form of one of Legendre's polynomials that has the stiffness 1.
    fn unit_strain(&self, compliance: f64, order: usize) -> f64 {
        (compliance * (2 * order + 1) as f64 / self.length).sqrt()
    }

    /// The rotation of the chord. If an end slides, it is that of an end section, and that end comes with it.
    fn first_term(&self) -> (Sparse, Option<usize>) {
        let assembly = self.statics.assembly;
        let structure = &assembly.structure;
        let releases = &structure.member(self.key).expect("springs do not bend").releases;
        let slides = releases.at_ends(Direction::ALL[self.axis]) != [false; 2];
        let hinges = releases.at_ends(Direction::ALL[6 - self.axis]);
        let held_end = (0..2).find(|&end| self.bending > 0.0 && slides && !hinges[end]);

        let axes = structure.axes(self.key);
        let mut actions = [Six::default(); 2];
        if let Some(end) = held_end {
            actions[end][1] = vector::cross(axes[0], axes[self.axis]);
        } else {
            actions[0][0] = vector::times(-self.length.recip(), axes[self.axis]);
            actions[1][0] = vector::times(self.length.recip(), axes[self.axis]);
        }
        let mut row = Sparse::new();
        assembly
            .dofs
            .fill(structure.contributions(&structure.attachment(self.key), actions), &mut row);
        (row, held_end)
    }

    /// The row of each mode in this plane, and the low strains of a unit deformation: the mean
    /// curvature, its linear part and the shear strain, each in units of [`Self::unit_strain`].
    fn modes(&self) -> Vec<(Sparse, Vector)> {
        let structure = &self.statics.assembly.structure;
        let axes = structure.axes(self.key);
        let mut modes = Vec::new();
        for (index, mode) in structure.modes(self.key).zip(structure.local_modes(self.key)) {
            let is_across = vector::dot(mode.along, axes[self.axis]) > 0.5;
            if mode.is_stretching() || !is_across {
                continue;
            }
            let [force, moment] = at_start(&mode, &axes);
            let shear = force[self.axis];
            let first = if self.axis == 1 { -moment[2] } else { moment[1] };
            let half_rise = self.length * shear / 2.0;
            let strains = [
                (first + half_rise) * (self.bending * self.length).sqrt(),
                half_rise * (self.bending * self.length / 3.0).sqrt(),
                -shear * (self.shear * self.length).sqrt(),
            ];
            let row = self.statics.rows.get(index).entries().collect();
            modes.push((row, vector::times(mode.stiffness, strains)));
        }
        modes
    }

    fn slopes_of_low_strains(&self, strains: Vector, held_end: Option<usize>) -> [(usize, f64); 3] {
        let uniform = self.length * self.unit_strain(self.bending, 0) * strains[0] / 2.0;
        let linear = self.length * self.unit_strain(self.bending, 1) * strains[1] / 6.0;
        let shear = self.unit_strain(self.shear, 0) * strains[2];
        let mean = held_end.map_or(0.0, |end| [uniform, -uniform][end] - linear + shear);
        [(0, mean), (1, uniform), (2, linear)]
    }
}
