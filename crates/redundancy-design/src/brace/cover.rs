//! The smallest set of candidates that holds one of each list: a set cover.
//!
//! A random, greedy cover is shrunk by local search with weights, after Gao, Yao, Weise and Li (2015). Lists
//! that stay unmet grow heavier, which leads out of local minima.

use fastrand::Rng;

/// Visits of a list's entry that one search may take, and its most swaps.
const WORK: usize = 200_000_000;
const SWAPS: usize = 20_000;

struct Cover<'a> {
    lists: &'a [Vec<usize>],
    /// The lists that each candidate is in.
    memberships: Vec<Vec<usize>>,
    chosen: Vec<usize>,
    /// For each list: how many chosen ones it holds, and the sum of their numbers.
    held: Vec<[usize; 2]>,
    weights: Vec<i64>,
    unmet: indexmap::IndexSet<usize>,
    /// The weight that each candidate would meet by coming, or minus what it would leave by going.
    scores: Vec<i64>,
    /// When each last came or went. Among equals the longest unchanged is taken.
    ages: Vec<usize>,
    work: usize,
}

/// No cover is smaller than a collection of lists that share no candidate.
pub(super) fn lower_bound(lists: &[Vec<usize>], candidates: usize) -> usize {
    let mut sorted = lists.iter().collect::<Vec<_>>();
    let mut is_used = vec![false; candidates];
    let mut count = 0;
    sorted.sort_by_key(|list| list.len());
    for list in sorted {
        if !list.iter().any(|&candidate| is_used[candidate]) {
            for &candidate in list.iter() {
                is_used[candidate] = true;
            }
            count += 1;
        }
    }
    count
}

/// It stops at a cover of `enough` candidates. No list may be empty.
pub(super) fn smallest(
    lists: &[Vec<usize>],
    candidates: usize,
    enough: usize,
    rng: &mut Rng,
) -> Vec<usize> {
    let mut cover = Cover::new(lists, candidates, rng);
    while !cover.unmet.is_empty() {
        let list = &lists[cover.unmet[rng.usize(..cover.unmet.len())]];
        let some = rng.choose_multiple(list.iter().copied(), list.len().div_ceil(2));
        cover.toggle(cover.best_of(&some, None), candidates);
    }
    let mut best = cover.chosen.clone();
    let mut newest = None;
    for time in candidates..candidates + SWAPS {
        while cover.unmet.is_empty() {
            best.clone_from(&cover.chosen);
            if best.is_empty() {
                return best;
            }
            cover.toggle(cover.best_of(&cover.chosen, None), time);
        }
        if best.len() <= enough.max(1) || cover.work > WORK {
            break;
        }
        let going = cover.best_of(&cover.chosen, newest);
        cover.toggle(going, time);
        let coming =
            cover.best_of(&lists[cover.unmet[rng.usize(..cover.unmet.len())]], Some(going));
        cover.toggle(coming, time);
        cover.weigh_unmet();
        newest = Some(coming);
    }
    best.sort_unstable();
    best
}

impl<'a> Cover<'a> {
    fn new(lists: &'a [Vec<usize>], candidates: usize, rng: &mut Rng) -> Self {
        // Random weights make each search find another cover.
        let weights: Vec<_> = lists.iter().map(|_| rng.i64(1..4)).collect();
        let mut memberships = vec![Vec::new(); candidates];
        for (index, list) in lists.iter().enumerate() {
            for &candidate in list.iter() {
                memberships[candidate].push(index);
            }
        }
        Self {
            lists,
            scores: memberships
                .iter()
                .map(|lists| lists.iter().map(|&list| weights[list]).sum())
                .collect(),
            memberships,
            chosen: Vec::new(),
            held: vec![[0; 2]; lists.len()],
            weights,
            unmet: (0..lists.len()).collect(),
            ages: (0..candidates).map(|_| rng.usize(..candidates)).collect(),
            work: 0,
        }
    }

    /// `barred` is taken only if there is no other.
    fn best_of(&self, candidates: &[usize], barred: Option<usize>) -> usize {
        let merit = |&candidate: &usize| {
            (
                Some(candidate) != barred,
                self.scores[candidate],
                std::cmp::Reverse(self.ages[candidate]),
            )
        };
        candidates.iter().copied().max_by_key(merit).expect("no list is empty")
    }

    fn add_to_scores(&mut self, list: usize, amount: i64) {
        for &candidate in self.lists[list].iter() {
            self.scores[candidate] += amount;
        }
        self.work += self.lists[list].len();
    }

    fn toggle(&mut self, candidate: usize, time: usize) {
        let place = self.chosen.iter().position(|&other| other == candidate);
        let score = -self.scores[candidate];
        for index in 0..self.memberships[candidate].len() {
            let list = self.memberships[candidate][index];
            let [count, sum] = self.held[list];
            let weight = self.weights[list];
            self.held[list] = if place.is_none() {
                [count + 1, sum + candidate]
            } else {
                [count - 1, sum - candidate]
            };
            match (count, self.held[list]) {
                (0, _) => {
                    self.add_to_scores(list, -weight);
                    self.unmet.swap_remove(&list);
                }
                (_, [0, _]) => {
                    self.add_to_scores(list, weight);
                    self.unmet.insert(list);
                }
                // With one left, the sum names it.
                (1, _) => self.scores[sum] += weight,
                (_, [1, other]) => self.scores[other] -= weight,
                _ => {}
            }
        }
        self.scores[candidate] = score;
        self.ages[candidate] = time;
        self.work += self.memberships[candidate].len() + self.chosen.len();
        match place {
            Some(place) => drop(self.chosen.swap_remove(place)),
            None => self.chosen.push(candidate),
        }
    }

    fn weigh_unmet(&mut self) {
        for index in 0..self.unmet.len() {
            let list = self.unmet[index];
            self.weights[list] += 1;
            self.add_to_scores(list, 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_trying_every_subset_does() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..60 {
            let lists: Vec<_> = (0..40).map(|_| rng.choose_multiple(0..16, 3)).collect();
            let is_cover = |has: &dyn Fn(usize) -> bool| {
                lists.iter().all(|list| list.iter().any(|&candidate| has(candidate)))
            };
            let covers =
                (0..1_u32 << 16).filter(|set| is_cover(&|candidate| set >> candidate & 1 == 1));
            let optimum = covers.map(u32::count_ones).min().unwrap() as usize;
            let bound = lower_bound(&lists, 16);
            let found = smallest(&lists, 16, bound, &mut rng);
            assert!(
                is_cover(&|candidate| found.contains(&candidate))
                    && found.len() == optimum
                    && bound <= optimum
            );
        }
    }
}
