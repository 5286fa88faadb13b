//! Pairs as sets in which every two are a pair. That keeps the output in proportion to the model.

/// For each of some things, those with which it forms a pair, ascending.
pub(super) struct Partners(Vec<Vec<usize>>);

impl Partners {
    /// A pair may come twice, and in either order.
    pub(super) fn new(count: usize, pairs: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut partners = vec![Vec::new(); count];
        for [first, second] in pairs {
            partners[first].push(second);
            partners[second].push(first);
        }
        for own in &mut partners {
            own.sort_unstable();
            own.dedup();
        }
        Self(partners)
    }

    pub(super) fn of(&self, one: usize) -> &[usize] {
        &self.0[one]
    }

    /// Each pair once.
    pub(super) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let of_one = |first: usize| {
            self.of(first)
                .iter()
                .filter(move |&&second| second > first)
                .map(move |&second| [first, second])
        };
        (0..self.0.len()).flat_map(of_one)
    }

    /// Grows each pair that is in no set yet, for as long as a partner fits.
    pub(super) fn sets(&self) -> Vec<Vec<usize>> {
        let place = |one: usize, other: usize| self.of(one).binary_search(&other).ok();
        let mut is_in_a_set: Vec<_> = self.0.iter().map(|own| vec![false; own.len()]).collect();
        let mut sets = Vec::new();
        for [first, second] in self.pairs() {
            if place(first, second).is_some_and(|at| is_in_a_set[first][at]) {
                continue;
            }
            let mut set = vec![first, second];
            for &other in self.of(first) {
                if set.iter().all(|&one| place(one, other).is_some()) {
                    set.push(other);
                }
            }
            for &one in &set {
                for at in set.iter().filter_map(|&other| place(one, other)) {
                    is_in_a_set[one][at] = true;
                }
            }
            sets.push(set);
        }
        sets
    }
}
