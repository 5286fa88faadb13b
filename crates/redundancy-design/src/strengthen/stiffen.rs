//! Where to add steel when the whole structure is too soft.
//!
//! A motion is stiffened at the least cost if every group that grows ends with the same density of strain energy.

use super::demands::Demand;
use super::groups::Grouping;
use super::trial::Trial;
use redundancy_assess::Assess;
use redundancy_assess::{BucklingShape, Check, InternalForces};
use redundancy_model::math::{Vector, combine, difference, dot, length};
use redundancy_model::{Id, Result, Section, Skeleton};
use std::collections::HashMap;

/// EA, G Asy, G Asz, GJ, EIy and EIz, or 0 where the section has none.
fn rigidities(section: &Section) -> [f64; 6] {
    let e = section.elastic_modulus;
    let g = section.shear_modulus;
    [
        (e, section.area),
        (g, section.shear_area_y),
        (g, section.shear_area_z),
        (g, section.torsion_constant),
        (e, section.inertia_y),
        (e, section.inertia_z),
    ]
    .map(|(modulus, constant)| modulus.unwrap_or(0.0) * constant.unwrap_or(0.0))
}

/// The members of one trial.
pub(super) struct Stiffener<'a> {
    trial: &'a Trial,
    groups: &'a Grouping,
    skeleton: Skeleton,
    /// By id, a member's position and its rigidities.
    members: HashMap<Id, (usize, [f64; 6])>,
}

impl<'a> Stiffener<'a> {
    pub(crate) fn new(trial: &'a Trial, groups: &'a Grouping) -> Self {
        let analysis = &trial.analysis;
        let members = analysis.model().members.into_iter().enumerate().map(|(position, member)| {
            let section = analysis.sections().get(&member.section).expect("the model is valid");
            (member.id, (position, rigidities(section)))
        });
        Self { trial, groups, skeleton: Skeleton::of(analysis), members: members.collect() }
    }

    /// The growths that would make the state of a demand `ratio` times as stiff.
    pub(crate) fn growths(&self, demand: &Demand, ratio: f64) -> Result<Vec<f64>> {
        let energies = self.energies(demand)?;
        let groups = || self.groups.all.iter().zip(&self.trial.growths).zip(&energies);
        let at_level = |level: f64| -> Vec<f64> {
            let grown = groups().map(|((group, &growth), energy)| {
                let density = energy / (group.volume * growth.exp());
                (growth + (level + density.ln() / 2.0).max(0.0)).min(group.largest_growth())
            });
            grown.collect()
        };
        let wanted = energies.iter().sum::<f64>() / ratio;
        let [mut low, mut high] = [-200.0, 200.0];
        for _ in 0..50 {
            let middle = (low + high) / 2.0;
            let left = groups()
                .zip(at_level(middle))
                .map(|(((_, old), energy), new)| energy * (old - new).exp());
            if left.sum::<f64>() > wanted {
                low = middle;
            } else {
                high = middle;
            }
        }
        Ok(at_level(high))
    }

    /// By group.
    fn energies(&self, demand: &Demand) -> Result<Vec<f64>> {
        let Trial { analysis, losses, .. } = self.trial;
        let structure = match &demand.loss {
            Some(loss) => analysis.without(loss, &losses.options)?,
            None => analysis.intact()?,
        };
        let of_members = if demand.check == Check::Instability {
            structure
                .buckling_shape(&demand.case)?
                .map(|shape| self.in_shape(shape))
                .unwrap_or_default()
        } else {
            self.under_forces(structure.internal_forces(&demand.case)?)
        };
        let mut energies = vec![0.0; self.groups.all.len()];
        for (id, energy) in of_members {
            if let Some(group) = self.groups.of(&id) {
                energies[group] += energy;
            }
        }
        Ok(energies)
    }

    fn under_forces(&self, forces: InternalForces) -> Vec<(Id, f64)> {
        let mut energies = Vec::new();
        for member in forces.members {
            let rigidities = self.members[&member.id].1;
            let density = |forces: [f64; 6]| -> f64 {
                let stiff = forces.into_iter().zip(rigidities).filter(|pair| pair.1 > 0.0);
                stiff.map(|(force, rigidity)| force * force / rigidity).sum()
            };
            let stretches = member.stations.windows(2).map(|ends| {
                let way = length(difference(ends[1].point, ends[0].point));
                way * (density(ends[0].forces) + density(ends[1].forces)) / 2.0
            });
            energies.push((member.id, stretches.sum()));
        }
        energies
    }

    fn in_shape(&self, shape: BucklingShape) -> Vec<(Id, f64)> {
        let energy = |(id, line): (Id, Vec<Vector>)| {
            let (position, [axial, .., about_y, about_z]) = self.members[&id];
            let [x, y, z] = self.skeleton.axes(position);
            let length = self.skeleton.length(position);
            let step = length / (line.len() - 1) as f64;
            let stretch = dot(x, difference(line[line.len() - 1], line[0]));
            let bending = line.windows(3).map(|points| {
                let kink = combine(points, &[1.0, -2.0, 1.0]);
                (about_z * dot(y, kink).powi(2) + about_y * dot(z, kink).powi(2)) / step.powi(3)
            });
            (id, axial * stretch.powi(2) / length + bending.sum::<f64>())
        };
        shape.members.into_iter().map(energy).collect()
    }
}
