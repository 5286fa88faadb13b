//! The pattern of the factor, in tiles: neighbouring places that are eliminated together.

use crate::dense::triangle::WIDTH;
use crate::ordering::{Dissection, Lists, NONE, inverse_permutation};
use std::ops::Range;

/// Each separator and uncut part of the dissection is a tile, or several where it crosses the edge
/// of a panel. A tile J with the later places S that it is coupled to is stored as one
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
    pub fn new(graph: &Lists, Dissection { order, mut starts }: Dissection) -> Self {
        let n = order.len();
        starts.extend((0..n).step_by(WIDTH).chain([n]));
        starts.sort_unstable();
        starts.dedup();
        let ranges = || starts.windows(2).map(|pair| pair[0]..pair[1]).enumerate();
        let owner: Vec<_> = ranges().flat_map(|(tile, places)| places.map(move |_| tile)).collect();
        let place_of = inverse_permutation(&order);

        // A tile is coupled to its own neighbours, and to whatever its children are coupled to.
        let (mut coupled, mut offsets) = (Lists::default(), vec![0]);
        let (mut children, mut seen_by) = (vec![Vec::new(); starts.len()], vec![NONE; n]);
        for (tile, places) in ranges() {
            let neighbours = order[places.clone()].iter().flat_map(|&column| graph.get(column));
            let inherited = children[tile].iter().flat_map(|&child| coupled.get(child)).copied();
            let mut later = Vec::new();
            for place in neighbours.map(|&column| place_of[column]).chain(inherited) {
                if place >= places.end && seen_by[place] != tile {
                    seen_by[place] = tile;
                    later.push(place);
                }
            }
            later.sort_unstable();
            if let Some(&first) = later.first() {
                children[owner[first]].push(tile);
            }
            offsets.push(offsets[tile] + places.len() * (places.len() + later.len()));
            coupled.push(later);
        }
        Self { order, place_of, owner, starts, coupled, offsets }
    }

    pub fn count(&self) -> usize {
        self.coupled.count()
    }

    /// J.
    pub fn places(&self, tile: usize) -> Range<usize> {
        self.starts[tile]..self.starts[tile + 1]
    }

    /// S, ascending.
    pub fn coupled(&self, tile: usize) -> &[usize] {
        self.coupled.get(tile)
    }

    /// Where the tile's block lies among the factor's numbers.
    pub fn block(&self, tile: usize) -> Range<usize> {
        self.offsets[tile]..self.offsets[tile + 1]
    }

    pub fn numbers(&self) -> usize {
        self.offsets[self.count()]
    }

    /// The column of the tile's block that belongs to a place in J or S.
    pub fn column_in(&self, tile: usize, place: usize) -> usize {
        let own = self.places(tile);
        if place < own.end {
            return place - own.start;
        }
        own.len() + self.coupled(tile).partition_point(|&other| other < place)
    }
}
