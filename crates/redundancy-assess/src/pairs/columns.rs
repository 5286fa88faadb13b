//! P times the members' eigenvectors, some dozens side by side.

use super::candidate::Candidate;
use crate::math::sparse::Sparse;
use crate::statics::equilibrium::Statics;
use redundancy_core::algebra::{Block, Rows};
use redundancy_model::Result;
use redundancy_model::math::{NodeTree, vector};
use redundancy_model::mechanics::assembly::Assembly;

pub(super) const LANES: usize = 64;
/// The error that a coupling may have.
const ACCURACY: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq)]
enum Route {
    /// From the stored P, where every member has one mode. A block is by those modes.
    Stored,
    /// By one solve each. A block has the displacements.
    Solved,
    /// By refined solves. A block is by the members' modes.
    Refined,
}

impl Route {
    fn of(statics: &Statics<'_>, members: &[&Candidate]) -> Self {
        let least = members.iter().map(|member| member.reserve()).fold(1.0, f64::min);
        let is_stored = |(_, vector): &(f64, Sparse)| {
            vector.len() == 1 && statics.assembly.engine.stored_place(vector[0].0).is_some()
        };
        if statics.solve_error > ACCURACY * least.sqrt() {
            Self::Refined
        } else if members.iter().flat_map(|member| &member.eigenpairs).all(is_stored) {
            Self::Stored
        } else {
            Self::Solved
        }
    }

    /// Neighbours lie together, so that they share their reads or short solves, and set records early.
    fn order(self, statics: &Statics<'_>, members: &[&Candidate]) -> Vec<usize> {
        let Assembly { structure, engine, .. } = statics.assembly;
        if self == Self::Stored {
            let mut order = Vec::from_iter(0..members.len());
            order.sort_by_cached_key(|&at| engine.stored_place(*members[at].deciding.first()?));
            return order;
        }
        let middle = |member: &&Candidate| {
            let ends = structure.ends(structure.order[member.damage.lost[0]]);
            vector::combine(&ends.map(|node| structure.nodes[node]), &[0.5; 2])
        };
        NodeTree::new(members.iter().map(middle)).order().collect()
    }
}

pub(super) struct Columns<'a> {
    statics: &'a Statics<'a>,
    route: Route,
    /// The member at each place.
    pub order: Vec<usize>,
    /// Those of the members, one member after the other.
    modes: Vec<usize>,
    /// A row for each eigenvector v, with the eigenvalue λ. Times a block it gives ± vᵀ P w / √λ,
    /// for the eigenvector w of another member in each lane.
    pub rows: Rows,
}

impl<'a> Columns<'a> {
    pub(super) fn new(statics: &'a Statics<'a>, members: &[&Candidate]) -> Self {
        let route = Route::of(statics, members);
        let order = route.order(statics, members);
        let (modes, rows) = Default::default();
        let mut columns = Self { statics, route, modes, rows, order: order.clone() };
        for member in order.into_iter().map(|index| members[index]) {
            for (value, vector) in &member.eigenpairs {
                let entries = match route {
                    Route::Solved => statics.forces_of(vector, Sparse::new()),
                    _ => (columns.modes.len()..).zip(vector.iter().map(|entry| entry.1)).collect(),
                };
                let scaled = entries.into_iter().map(|(at, entry)| (at, entry / value.sqrt()));
                columns.rows.push(scaled, 1.0, false);
            }
            let vector = member.eigenpairs.first().into_iter().flat_map(|pair| &pair.1);
            columns.modes.extend(vector.map(|entry| entry.0));
        }
        columns
    }

    /// That of a block.
    pub(super) fn length(&self) -> usize {
        if self.route == Route::Solved {
            self.statics.assembly.engine.dofs()
        } else {
            self.modes.len()
        }
    }

    /// For up to [`LANES`] eigenpairs. The other lanes are left with any finite numbers.
    pub(super) fn fill(&self, pairs: &[&(f64, Sparse)], block: &mut Block<LANES>) -> Result<()> {
        let engine = &self.statics.assembly.engine;
        let vectors = pairs.iter().map(|pair| &pair.1[..]);
        match self.route {
            Route::Stored => {
                let lanes: Vec<_> = vectors.map(|vector| vector[0].0).cycle().take(LANES).collect();
                engine.read_stored(&lanes, &self.modes, block.as_flattened_mut());
            }
            Route::Solved => {
                let load = |vector| self.statics.forces_of(vector, Sparse::new());
                engine.solve_sparse_side_by_side(&Vec::from_iter(vectors.map(load)), block)?;
            }
            Route::Refined => {
                let least = pairs.iter().map(|pair| pair.0).fold(1.0, f64::min);
                let products = engine.project(&Vec::from_iter(vectors), 1e-10 * least.sqrt())?;
                for (lanes, &mode) in block.iter_mut().zip(&self.modes) {
                    for (entry, product) in lanes.iter_mut().zip(&products) {
                        *entry = product[mode];
                    }
                }
            }
        }
        Ok(())
    }
}
