//! What a motion does to the members: how it strains them, how it turns them, and how far the
//! nodes are from a geometry in which it strains nothing.

use crate::math::vector::{self, GLOBAL, Six, Vector, combine, cross, dot};
use crate::mechanics::dofs::Dofs;
use crate::mechanics::element::{Attachment, LocalMode};
use crate::mechanics::{ModeKind, Structure};
use redundancy_core::algebra::Rows;
use std::ops::Range;

/// The uncertainty turns no member by more than this, however short it is.
const WIDEST_ANGLE: f64 = 0.2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weights {
    /// The members' own, so that the engine's factor serves.
    Stiffnesses,
    /// Every strain counts alike.
    Geometry,
}

/// One member, in the model's order.
pub(super) struct Part {
    pub key: usize,
    pub ends: [usize; 2],
    /// Its rows of `strain`.
    pub modes: Range<usize>,
    /// Its rows of `turning`.
    pub turns: Range<usize>,
    /// Zero for a spring, whose axes no node turns.
    axis: Vector,
    length: f64,
    is_direct: bool,
}

pub(super) struct Kinematics<'a> {
    pub structure: &'a Structure,
    pub dofs: &'a Dofs,
    /// How far each node may be off.
    pub uncertainty: f64,
    pub parts: Vec<Part>,
    /// The modes, and after them a spring on each degree of freedom that is held.
    pub strain: Rows,
    /// The rotations of chords and ends, each weighted as the strain that the uncertainty can make of it.
    pub turning: Rows,
    /// The largest stiffness against strain over the smallest.
    pub spread: f64,
    modes: Vec<LocalMode>,
}

impl<'a> Kinematics<'a> {
    pub(crate) fn new(
        structure: &'a Structure,
        dofs: &'a Dofs,
        uncertainty: f64,
        weights: Weights,
    ) -> Self {
        let (parts, strain, turning, modes) = Default::default();
        let mut this =
            Self { structure, dofs, uncertainty, parts, strain, turning, spread: 1.0, modes };
        let mut least = f64::INFINITY;
        let mut most = 0.0_f64;
        let mut entries = Vec::new();
        for &key in &structure.order {
            let attachment = structure.attachment(key);
            let first_turn = this.turning.count();
            let is_spring = structure.member(key).is_none();
            let length = if is_spring { dofs.lever } else { structure.length(key) };
            let first_mode = this.modes.len();
            let mut stiffest = [0.0_f64; 2];
            for (index, mut mode) in structure.local_modes(key).into_iter().enumerate() {
                let is_axial = mode.is_stretching();
                let per_strain = if is_axial { length * length } else { 1.0 };
                if weights == Weights::Geometry {
                    mode.stiffness = per_strain.recip();
                }
                let stiffness = mode.stiffness * per_strain;
                least = least.min(stiffness);
                most = most.max(stiffness);
                stiffest[usize::from(is_axial)] = stiffest[usize::from(is_axial)].max(stiffness);
                dofs.fill_row(structure, &attachment, &mode, &mut entries);
                this.strain.push(entries.drain(..), mode.stiffness, index > 0);
                this.modes.push(mode);
            }
            let modes = first_mode..this.modes.len();
            let ends = attachment.ends;
            let is_direct = structure.is_direct(&attachment);
            let axis = if is_spring {
                [0.0; 3]
            } else {
                this.push_turns(key, modes.clone(), stiffest, &mut entries)
            };
            if !is_direct {
                this.push_arm_turns(key, modes.clone(), &mut entries);
            }
            this.parts.push(Part {
                key,
                ends,
                modes,
                turns: first_turn..this.turning.count(),
                axis,
                length,
                is_direct,
            });
        }
        this.spread = most / least;
        this
    }

    /// Adds a member's rotations, given its largest stiffnesses in bending and in stretching.
    /// Returns its axis.
    fn push_turns(
        &mut self,
        key: usize,
        modes: Range<usize>,
        [bending, stretching]: [f64; 2],
        entries: &mut Vec<(usize, f64)>,
    ) -> Vector {
        let Self { structure, dofs, turning, .. } = self;
        let length = structure.length(key);
        let axes = structure.axes(key);
        let attachment = structure.attachment(key);
        let angle = (2.0 * self.uncertainty / length).min(WIDEST_ANGLE);
        let mut push = |along, stretch, turns, stiffness: f64| {
            let mode = LocalMode {
                kind: ModeKind::Axial,
                stiffness,
                length_exponent: 0.0,
                along,
                stretch,
                about: along,
                turns,
            };
            dofs.fill_row(structure, &attachment, &mode, entries);
            if !entries.is_empty() {
                turning.push(entries.drain(..), stiffness * angle * angle, false);
            }
        };
        for &across in &axes[1..usize::from(structure.dimension)] {
            push(across, length.recip(), [0.0; 2], bending.max(stretching));
        }
        for (end, turns) in [[1.0, 0.0], [0.0, 1.0]].into_iter().enumerate() {
            if self.modes[modes.clone()].iter().any(|mode| mode.turns[end] != 0.0) {
                for about in GLOBAL {
                    push(about, 0.0, turns, bending);
                }
            }
        }
        axes[0]
    }

    /// The arms that move an element's ends and change with the coordinates: those of links, and of
    /// a spring between two nodes. Each comes as its end, the node that turns it, the node at its
    /// tip, and its share of the way between the two.
    fn uncertain_arms(&self, key: usize) -> Vec<(usize, [usize; 2], f64)> {
        let structure = self.structure;
        let Attachment { ends, is_grounded, .. } = structure.attachment(key);
        let mut arms = Vec::new();
        for end in usize::from(is_grounded)..2 {
            let leader = structure
                .constraints()
                .nodes
                .get(&ends[end])
                .and_then(|constrained| constrained.leader);
            arms.extend(leader.map(|leader| (end, [leader, ends[end]], 1.0)));
            if structure.member(key).is_none() && !is_grounded {
                arms.push((end, [ends[end], ends[1 - end]], 0.5));
            }
        }
        arms
    }

    fn push_arm_turns(&mut self, key: usize, modes: Range<usize>, entries: &mut Vec<(usize, f64)>) {
        let against_shift =
            self.modes[modes].iter().map(|mode| mode.stiffness * mode.stretch.powi(2));
        let stiffness = against_shift.fold(0.0, f64::max) * (2.0 * self.uncertainty).powi(2);
        for (_, [pivot, _], _) in self.uncertain_arms(key) {
            for about in GLOBAL {
                let mut contributions = Vec::new();
                self.structure.constraints().pass_on(pivot, [[0.0; 3], about], &mut contributions);
                self.dofs.fill(contributions, entries);
                if !entries.is_empty() {
                    self.turning.push(entries.drain(..), stiffness, false);
                }
            }
        }
    }

    /// Puts a spring on each of these degrees of freedom. For [`Weights::Geometry`].
    pub(crate) fn hold(&mut self, dofs: &[usize]) {
        for &dof in dofs {
            self.strain.push([(dof, 1.0)], self.dofs.lever.powi(-2), false);
        }
    }

    /// The rows of `strain` that are springs.
    pub(crate) fn springs(&self) -> Range<usize> {
        self.modes.len()..self.strain.count()
    }

    /// The least distance by which every node must be free to move for `motion` to cost no energy,
    /// to first order. `motion` gives a node's translation and rotation, `parts` are the members that
    /// it strains, and `energy` is what it puts into springs.
    ///
    /// With the mode forces f held fixed, Σ f · deformation falls at most by the distance times the
    /// summed lengths of its gradients at the nodes. Those nearly cancel along a slender structure,
    /// which is why that is far from a mechanism although it turns easily.
    pub(crate) fn distance(
        &self,
        parts: impl Iterator<Item = usize>,
        motion: impl Fn(usize) -> Six,
        mut energy: f64,
        gradients: &mut Gradients,
    ) -> f64 {
        for part in parts.map(|position| &self.parts[position]) {
            let [start, end] = self.structure.attachment(part.key).at_ends(part.ends.map(&motion));
            let shift = vector::difference(end[0], start[0]);
            let mut gradient = [0.0; 3];
            let mut pull = [0.0; 3];
            for mode in &self.modes[part.modes.clone()] {
                let turn = combine(&[start[1], end[1]], &mode.turns);
                let slide = mode.stretch * dot(mode.along, shift);
                let deformation = slide + dot(mode.about, turn);
                let force = mode.stiffness * deformation;
                energy += force * deformation;
                vector::add(&mut pull, force * mode.stretch, mode.along);
                // Moving an end across turns the axes, and moving it along changes the lever of a shear.
                let arms = [cross(mode.about, turn), cross(mode.along, shift)];
                let across = cross(combine(&arms, &[1.0, mode.stretch]), part.axis);
                let along = if mode.kind == ModeKind::Axial { 0.0 } else { -slide };
                let rate = force / part.length;
                gradient = combine(&[gradient, across, part.axis], &[1.0, rate, rate * along]);
            }
            gradients.add(part.ends[0], gradient, -1.0);
            gradients.add(part.ends[1], gradient, 1.0);
            if part.is_direct {
                continue;
            }
            for (end, [pivot, tip], share) in self.uncertain_arms(part.key) {
                let gradient = cross(pull, motion(pivot)[1]);
                let rate = [-share, share][end];
                gradients.add(tip, gradient, rate);
                gradients.add(pivot, gradient, -rate);
            }
        }
        let slope = gradients.take_total();
        if energy == 0.0 { 0.0 } else { energy / slope }
    }
}

/// A vector at each node, reused so that a motion of few nodes takes little time.
pub(super) struct Gradients {
    by_node: Vec<Vector>,
    touched: Vec<usize>,
}

impl Gradients {
    pub(crate) fn new(structure: &Structure) -> Self {
        Self { by_node: vec![[0.0; 3]; structure.nodes.len()], touched: Vec::new() }
    }

    fn add(&mut self, node: usize, vector: Vector, sign: f64) {
        self.by_node[node] = combine(&[self.by_node[node], vector], &[1.0, sign]);
        self.touched.push(node);
    }

    fn take_total(&mut self) -> f64 {
        self.touched
            .drain(..)
            .map(|node| vector::length(std::mem::take(&mut self.by_node[node])))
            .sum()
    }
}

/// A motion that is a mechanism, or nearly one.
pub(super) struct Weakness {
    /// By degree of freedom. Entries that are left out are zero.
    pub motion: Vec<(usize, f64)>,
    pub distance: f64,
}
