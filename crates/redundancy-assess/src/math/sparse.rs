//! Vectors with few entries.

/// Indices with their values.
pub(crate) type Sparse = Vec<(usize, f64)>;

/// The scalar product with a vector that is given by its entries.
pub(crate) fn times(sparse: &[(usize, f64)], entry: impl Fn(usize) -> f64) -> f64 {
    sparse.iter().map(|&(index, value)| value * entry(index)).sum()
}

/// In ascending order, with the values of each index added up.
pub(crate) fn merged(mut entries: Sparse) -> Sparse {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        if is_same {
            kept.1 += next.1;
        }
        is_same
    });
    entries
}

/// One entry of a vector that is in ascending order.
pub(crate) fn entry(sparse: &[(usize, f64)], index: usize) -> f64 {
    sparse.binary_search_by_key(&index, |entry| entry.0).map_or(0.0, |at| sparse[at].1)
}
