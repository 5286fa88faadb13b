//! The slope of a member in one of its two planes, as a series of Legendre's polynomials.
//!
//! The first term is the rotation of the chord. The modes add the shapes that end forces cause, and
//! further shapes lie between the nodes. Those take no work from end forces, so K has only a diagonal
//! entry for each, and each is scaled to make that 1.

use crate::checks::unrestrained_axis;
use crate::math::sparse::{self, Sparse};
use crate::statics::equilibrium::Statics;
use redundancy_model::loading::NodeLoads;
use redundancy_model::loading::diagram::Diagram;
use redundancy_model::loading::diagram::at_start;
use redundancy_model::math::polynomial::{gauss_rule, legendre, value};
use redundancy_model::math::vector::{self, Six, Span, Vector};
use redundancy_model::{Direction, Kind};

/// The local xy or xz plane of a member.
pub(super) struct BendingPlane<'a> {
    statics: &'a Statics<'a>,
    key: usize,
    /// 1 for y, and 2 for z.
    axis: usize,
    length: f64,
    run: Option<Run>,
    /// 1/EI and 1/GAs, or 0 where it is rigid.
    bending: f64,
    shear: f64,
}

/// A run of several beams.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub ends: [usize; 2],
    pub length: f64,
}

/// The first terms of a slope.
pub(super) type Slope = [f64; 6];

/// How a unit deformation of a mode changes the first three terms of a slope.
pub(super) struct Bend {
    pub mode: usize,
    pub slopes: [f64; 3],
}

impl<'a> BendingPlane<'a> {
    pub(crate) fn new(statics: &'a Statics<'a>, key: usize, axis: usize, run: Option<Run>) -> Self {
        let structure = &statics.assembly.structure;
        let (member, section) =
            (structure.member(key).expect("springs do not bend"), structure.section(key));
        let length = structure.length(key);
        // Holds that the model lacks keep it straight. Clamped ends alone make no length shorter than half.
        let about = 2 - axis;
        let is_held = (member.restrained
            && about != unrestrained_axis(section, structure.dimension))
            || member.buckling_lengths()[about]
                .is_some_and(|given| given < 0.501 * run.map_or(length, |run| run.length));
        let compliances =
            if member.kind == Kind::Beam && !is_held { section.compliances() } else { [0.0; 6] };
        Self {
            statics,
            key,
            axis,
            length,
            run,
            bending: compliances[6 - axis],
            shear: compliances[axis],
        }
    }

    /// The terms up to `degree`, each in the degrees of freedom and in new variables from `next` on.
    pub(crate) fn terms(&self, degree: usize, next: &mut usize) -> Vec<Sparse> {
        let (first, held_end) = (self.first_term(), self.held_end());
        if self.is_straight() {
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

        for (mode, strains) in self.modes() {
            let row: Sparse = self.statics.rows.get(mode).entries().collect();
            add(&row, &self.slopes_of_low_strains(strains, held_end));
        }
        for &strains in self.strains_without_modes().basis() {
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

    /// Together with its run.
    pub(super) fn straightened(self) -> Self {
        Self { bending: 0.0, ..self }
    }

    /// What does work on the rotation of its run's chord, if it stays on that.
    fn loads_on_its_run(&self) -> Option<NodeLoads> {
        let Run { ends, length } = self.run.filter(|_| self.is_straight())?;
        let across = self.statics.assembly.structure.axes(self.key)[self.axis];
        let load =
            |end: usize, sign: f64| (ends[end], [vector::times(sign / length, across), [0.0; 3]]);
        Some(vec![load(0, -1.0), load(1, 1.0)])
    }

    /// The load at which its run buckles between pins.
    pub(super) fn euler_load(&self) -> f64 {
        (std::f64::consts::PI / self.run.map_or(self.length, |run| run.length)).powi(2)
            / self.bending
    }

    pub(super) fn is_straight(&self) -> bool {
        self.bending == 0.0
    }

    /// Whether the motion of its nodes can bend it.
    pub(super) fn is_continuous(&self) -> bool {
        !self.modes().is_empty()
    }

    pub(super) fn bends(&self) -> Vec<Bend> {
        let bend = |(mode, strains)| Bend {
            mode,
            slopes: self.slopes_of_low_strains(strains, self.held_end()).map(|term| term.1),
        };
        if self.is_straight() { Vec::new() } else { self.modes().into_iter().map(bend).collect() }
    }

    /// The low strains that no mode causes.
    fn strains_without_modes(&self) -> Span {
        // Without shear deformation, the third is no variable.
        let mut used = Span::of((self.shear == 0.0).then_some([0.0, 0.0, 1.0]));
        for (_, strains) in self.modes() {
            used.include(vector::unit(strains).unwrap_or_default());
        }
        used.complement()
    }

    /// The part of its linear slope that the degrees of freedom do not show. It comes from the `motions` of supports, and from its own loads.
    pub(super) fn imposed(&self, motions: &[Six], diagram: Option<&Diagram>) -> Slope {
        let mut terms = diagram
            .filter(|_| !self.is_straight())
            .map_or(Slope::default(), |diagram| self.between_the_nodes(diagram));
        terms.iter_mut().zip(self.by_motions(motions)).for_each(|(sum, term)| *sum += term);
        terms
    }

    fn between_the_nodes(&self, diagram: &Diagram) -> Slope {
        // The mean of the shear force, and the curvature as a series.
        let mut shear = 0.0;
        let mut curvatures = [0.0; 5];
        let mut polynomials = curvatures;
        let rule = gauss_rule(4);
        for (piece, &(share, weight)) in
            diagram.pieces.iter().flat_map(|piece| rule.iter().map(move |point| (piece, point)))
        {
            let extent = piece.to - piece.from;
            let force = |direction: usize| {
                weight * extent * value(&piece.resultant[direction], share * extent)
            };
            let moment = if self.axis == 1 { -force(5) } else { force(4) };
            legendre(piece.from + share * extent, &mut polynomials);
            for (order, curvature) in curvatures.iter_mut().enumerate() {
                *curvature += (2 * order + 1) as f64 * self.bending * moment * polynomials[order];
            }
            shear += force(self.axis);
        }
        let [mean, linear] =
            [0, 1].map(|order| curvatures[order] / self.unit_strain(self.bending, order));
        let low = self.strains_without_modes().inside([
            mean,
            linear,
            -shear * (self.shear * self.length).sqrt(),
        ]);
        let mut terms = Slope::default();
        for (term, slope) in self.slopes_of_low_strains(low, self.held_end()) {
            terms[term] = slope;
        }
        for (order, curvature) in curvatures.into_iter().enumerate().skip(2) {
            let slope = self.length * curvature / (4 * order + 2) as f64;
            terms[order - 1] -= slope;
            terms[order + 1] += slope;
        }
        terms
    }

    /// The first three terms if its nodes make these motions.
    fn by_motions(&self, motions: &[Six]) -> [f64; 3] {
        if let Some(loads) = self.loads_on_its_run() {
            return [
                loads.iter().map(|(node, load)| vector::dot(load[0], motions[*node][0])).sum(),
                0.0,
                0.0,
            ];
        }
        let structure = &self.statics.assembly.structure;
        let attachment = structure.attachment(self.key);
        let ends = attachment.at_ends(attachment.ends.map(|node| motions[node]));
        let work = |actions: [Six; 2]| -> f64 {
            actions
                .as_flattened()
                .iter()
                .zip(ends.as_flattened())
                .map(|(a, b)| vector::dot(*a, *b))
                .sum()
        };
        let mut terms = [work(self.first_actions()), 0.0, 0.0];
        let modes = structure.local_modes(self.key);
        for Bend { mode, slopes } in self.bends() {
            vector::add(
                &mut terms,
                work(modes[mode - structure.modes(self.key).start].actions()),
                slopes,
            );
        }
        terms
    }

    /// If an end slides, one whose section turns with its node.
    fn held_end(&self) -> Option<usize> {
        let structure = &self.statics.assembly.structure;
        let releases = &structure.member(self.key).expect("springs do not bend").releases;
        let slides = releases.at_ends(Direction::ALL[self.axis]) != [false; 2];
        let hinges = releases.at_ends(Direction::ALL[6 - self.axis]);
        (0..2).find(|&end| self.bending > 0.0 && slides && !hinges[end])
    }

    /// What does work on the rotation of the chord, or else on that of the held end.
    fn first_actions(&self) -> [Six; 2] {
        let structure = &self.statics.assembly.structure;
        let axes = structure.axes(self.key);
        let mut actions = [Six::default(); 2];
        if let Some(end) = self.held_end() {
            actions[end][1] = vector::cross(axes[0], axes[self.axis]);
        } else {
            actions[0][0] = vector::times(-self.length.recip(), axes[self.axis]);
            actions[1][0] = vector::times(self.length.recip(), axes[self.axis]);
        }
        actions
    }

    fn first_term(&self) -> Sparse {
        if let Some(loads) = self.loads_on_its_run() {
            return self.statics.sparse_on_dofs(&loads);
        }
        let assembly = self.statics.assembly;
        let (structure, actions) = (&assembly.structure, self.first_actions());
        let mut row = Sparse::new();
        assembly
            .dofs
            .fill(structure.contributions(&structure.attachment(self.key), actions), &mut row);
        row
    }

    /// Each mode in this plane, and the low strains of a unit deformation: the mean
    /// curvature, its linear part and the shear strain, each in units of [`Self::unit_strain`].
    fn modes(&self) -> Vec<(usize, Vector)> {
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
            modes.push((index, vector::times(mode.stiffness, strains)));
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
