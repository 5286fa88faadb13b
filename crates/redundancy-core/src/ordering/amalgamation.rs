//! Joining small supernodes to their parents, which trades stored zeros for fewer, larger products.

use super::Lists;
use std::ops::Range;

/// Neighbouring columns of the factor that share their rows.
pub struct Block<'a> {
    /// Its places in the order of elimination.
    pub columns: Range<usize>,
    /// The rows below its diagonal block, ascending.
    pub below: &'a [usize],
}

/// Joins each supernode to a parent that directly follows it, where `pays(child, parent)`.
///
/// `starts` has the first column of each supernode and then the number of columns, and `below` has
/// its rows. The result has the same form.
pub fn amalgamate(
    starts: &[usize],
    below: &Lists,
    pays: impl Fn(&Block<'_>, &Block<'_>) -> bool,
) -> (Vec<usize>, Lists) {
    let mut joined: Vec<Block<'_>> = Vec::new();
    for (node, ends) in starts.windows(2).enumerate() {
        let mut parent = Block { columns: ends[0]..ends[1], below: below.get(node) };
        while let Some(previous) = joined.last() {
            let is_child = previous.below.first().is_some_and(|&row| row < parent.columns.end);
            if !is_child || !pays(previous, &parent) {
                break;
            }
            parent.columns.start = previous.columns.start;
            joined.pop();
        }
        joined.push(parent);
    }
    let mut new_starts = Vec::with_capacity(joined.len() + 1);
    let mut new_below = Lists::default();
    for block in joined {
        new_starts.push(block.columns.start);
        new_below.push(block.below.iter().copied());
    }
    new_starts.extend(starts.last());
    (new_starts, new_below)
}
