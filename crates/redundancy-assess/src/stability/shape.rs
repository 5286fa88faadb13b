//! The shape in which a structure buckles.

use super::geometric::Geometric;
use crate::statics::equilibrium::Statics;
use redundancy_model::Id;
use redundancy_model::math::polynomial::legendre;
use redundancy_model::math::vector::{self, Vector};
use redundancy_model::mechanics::damage::Damage;

/// The stretches into which a beam is divided.
const STEPS: usize = 12;

/// How a structure buckles. The translations are in global axes, and the longest is 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BucklingShape {
    /// The buckling factor.
    pub factor: f64,
    /// The translation of each node, in the model's order.
    pub nodes: Vec<(Id, Vector)>,
    /// For each bar and beam, its translations at equal steps from its start to its end.
    pub members: Vec<(Id, Vec<Vector>)>,
}

impl BucklingShape {
    /// `mode` has a value for each variable of `geometric`.
    pub(super) fn new(
        statics: &Statics<'_>,
        geometric: &Geometric,
        damage: &Damage,
        factor: f64,
        mode: &[f64],
    ) -> Self {
        let structure = &statics.assembly.structure;
        let motions = statics.assembly.dofs.motions(structure, mode);
        let planes = geometric.planes.chunks(usize::from(structure.dimension) - 1);
        let mut members = Vec::new();
        let mut is_attached = vec![false; motions.len()];
        for (position, &key) in structure.order.iter().enumerate() {
            for node in structure.ends(key) {
                is_attached[node] |=
                    !damage.loses(position) || structure.constraints().contains(node);
            }
        }
        for (position, (&key, planes)) in structure.members().iter().zip(planes).enumerate() {
            if damage.loses(position) {
                continue;
            }
            let attachment = structure.attachment(key);
            let ends = attachment.at_ends(attachment.ends.map(|node| motions[node]));
            let slopes: Vec<Vec<_>> = (planes.iter())
                .map(|plane| {
                    plane.rows.clone().map(|row| geometric.slopes.get(row).dot(mode)).collect()
                })
                .collect();
            let steps = if slopes.iter().any(|terms| terms.len() > 1) { STEPS } else { 1 };
            let point = |step: usize| {
                let at = step as f64 / steps as f64;
                let mut translation = vector::combine(&[ends[0][0], ends[1][0]], &[1.0 - at, at]);
                for (terms, &axis) in slopes.iter().zip(&structure.axes(key)[1..]) {
                    vector::add(&mut translation, structure.length(key) * bow(terms, at), axis);
                }
                translation
            };
            members.push((structure.id(key).clone(), (0..=steps).map(point).collect()));
        }
        let translation = |node: usize| {
            let is_dropped = !is_attached[node] && !structure.constraints().contains(node);
            if is_dropped { [0.0; 3] } else { motions[node][0] }
        };
        let nodes =
            structure.nodes.keys().enumerate().map(|(node, id)| (id.clone(), translation(node)));
        Self { factor, nodes: nodes.collect(), members }.scaled()
    }

    fn translations(&mut self) -> impl Iterator<Item = &mut Vector> {
        let of_members = self.members.iter_mut().flat_map(|member| &mut member.1);
        self.nodes.iter_mut().map(|node| &mut node.1).chain(of_members)
    }

    fn scaled(mut self) -> Self {
        let longest =
            self.translations().map(|one| vector::length(*one)).fold(f64::MIN_POSITIVE, f64::max);
        for translation in self.translations() {
            *translation = translation.map(|part| part / longest);
        }
        self
    }
}

/// The distance from the chord over the length: the integral of all but the first term of the slope.
fn bow(terms: &[f64], at: f64) -> f64 {
    let mut polynomials = vec![0.0; terms.len() + 1];
    legendre(at, &mut polynomials);
    let integral =
        |order: usize| (polynomials[order + 1] - polynomials[order - 1]) / (4 * order + 2) as f64;
    (1..terms.len()).map(|order| terms[order] * integral(order)).sum()
}
