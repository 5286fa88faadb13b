//! The pattern of the factor, in tiles: neighbouring places that are eliminated together.

use crate::dense::triangle::WIDTH;
use crate::ordering::{Block, Dissection, Lists, NONE, amalgamate, inverse_permutation};
use std::ops::Range;

/// Gathering a coupled row costs as much as multiplying it for a tile of this many places.
const GATHERING: usize = 10;

/// Each separator and uncut part of the dissection is a tile, or several where it crosses the edge
/// of a panel. Small ones are joined.
/// A tile J with the later places S that it is coupled to is stored as one
/// column-major block, |J| x (|J| + |S|).
pub(super) struct Tiles {
    /// The engine's column at each place.
    pub order: Vec<usize>,
    pub place_of: Vec<usize>,
    /// The tile of each place.
    pub owner: Vec<usize>,
    starts: Vec<usize>,
    coupled: Lists,
    offsets: Vec<usize>,
}

impl Tiles {
    pub(crate) fn new(graph: &Lists, Dissection { order, starts, .. }: Dissection) -> Self {
        let n = order.len();
        let place_of = inverse_permutation(&order);
        let mut parts: Vec<_> =
            starts.into_iter().chain((0..n).step_by(WIDTH)).chain([n]).collect();
        parts.sort_unstable();
        parts.dedup();
        let coupled = coupled_places(graph, &order, &place_of, &parts);
        let (starts, coupled) = amalgamate(&parts, &coupled, pays_to_join);

        let mut owner = Vec::with_capacity(n);
        let mut offsets = vec![0];
        for (tile, ends) in starts.windows(2).enumerate() {
            let size = ends[1] - ends[0];
            owner.resize(ends[1], tile);
            offsets.push(offsets[tile] + size * (size + coupled.get(tile).len()));
        }
        Self { order, place_of, owner, starts, coupled, offsets }
    }

    pub(crate) fn count(&self) -> usize {
        self.coupled.count()
    }

    /// J.
    pub(crate) fn places(&self, tile: usize) -> Range<usize> {
        self.starts[tile]..self.starts[tile + 1]
    }

    /// S, ascending.
    pub(crate) fn coupled(&self, tile: usize) -> &[usize] {
        self.coupled.get(tile)
    }

    /// Where the tile's block lies among the factor's numbers.
    pub(crate) fn block(&self, tile: usize) -> Range<usize> {
        self.offsets[tile]..self.offsets[tile + 1]
    }

    pub(crate) fn numbers(&self) -> usize {
        self.offsets[self.count()]
    }

    /// The column of the tile's block that belongs to a place in J or S.
    pub(crate) fn column_in(&self, tile: usize, place: usize) -> usize {
        let own = self.places(tile);
        if place < own.end {
            return place - own.start;
        }
        own.len() + self.coupled(tile).partition_point(|&other| other < place)
    }
}

/// The later places that each part is coupled to: its own neighbours, and whatever its children are
/// coupled to. `starts` ends with the number of places.
fn coupled_places(graph: &Lists, order: &[usize], place_of: &[usize], starts: &[usize]) -> Lists {
    let mut coupled = Lists::default();
    let mut children = vec![Vec::new(); starts.len()];
    let mut seen_by = vec![NONE; order.len()];
    for (part, ends) in starts.windows(2).enumerate() {
        let neighbours = order[ends[0]..ends[1]].iter().flat_map(|&column| graph.get(column));
        let inherited = children[part].iter().flat_map(|&child| coupled.get(child)).copied();
        let mut later = Vec::new();
        for place in neighbours.map(|&column| place_of[column]).chain(inherited) {
            if place >= ends[1] && seen_by[place] != part {
                seen_by[place] = part;
                later.push(place);
            }
        }
        later.sort_unstable();
        if let Some(&first) = later.first() {
            children[starts.partition_point(|&start| start <= first) - 1].push(part);
        }
        coupled.push(later);
    }
    coupled
}

/// Whether a part lies in its parent's panel, and the inverse costs less with the two joined.
fn pays_to_join(child: &Block<'_>, parent: &Block<'_>) -> bool {
    let cost_alone = (child.columns.len() + GATHERING) * child.below.len();
    let cost_joined = child.columns.len() * parent.below.len();
    !parent.columns.start.is_multiple_of(WIDTH) && cost_joined <= cost_alone
}
