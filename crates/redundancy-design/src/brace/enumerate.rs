//! Every smallest cover, by branch and bound, where there are few enough to list.

use super::cover::lower_bound;
use super::needs::Need;

/// Visits of a need's helper that the listing may take.
const WORK: usize = 30_000_000;

struct Listing<'a> {
    needs: Vec<&'a Need>,
    chosen: Vec<usize>,
    /// Tried in an earlier branch, so that no cover comes twice.
    is_barred: Vec<bool>,
    size: usize,
    most: usize,
    work: usize,
    found: Vec<Vec<usize>>,
}

/// All the smallest covers, which have up to `size` candidates. Nothing if there are more than `most`.
pub(super) fn smallest_covers(
    needs: &[Need],
    candidates: usize,
    size: usize,
    most: usize,
) -> Option<Vec<Vec<usize>>> {
    let needs = needs.iter().filter(|need| need.is_curable()).collect();
    let mut listing = Listing {
        needs,
        chosen: Vec::new(),
        is_barred: vec![false; candidates],
        size,
        most,
        work: 0,
        found: Vec::new(),
    };
    listing.branch().map(|()| listing.found)
}

impl Listing<'_> {
    fn branch(&mut self) -> Option<()> {
        let helpers: usize = self.needs.iter().map(|need| need.helpers.len()).sum();
        self.work += helpers * (1 + self.chosen.len() / 4) + self.is_barred.len();
        if self.work > WORK || self.found.len() > self.most {
            return None;
        }
        let mut lists: Vec<_> = self
            .needs
            .iter()
            .filter_map(|need| need.still_wanted(|one| self.chosen.contains(&one)))
            .collect();
        for list in lists.iter_mut() {
            list.retain(|&one| !self.is_barred[one]);
        }
        let Some(shortest) = lists.iter().min_by_key(|list| list.len()) else {
            self.size = self.chosen.len();
            self.found.retain(|cover| cover.len() == self.size);
            self.found.push(self.chosen.clone());
            return Some(());
        };
        let bound = self.chosen.len() + lower_bound(&lists, self.is_barred.len());
        for &candidate in shortest {
            if bound > self.size {
                break;
            }
            self.chosen.push(candidate);
            self.branch()?;
            self.chosen.pop();
            self.is_barred[candidate] = true;
        }
        for &candidate in shortest.iter() {
            self.is_barred[candidate] = false;
        }
        Some(())
    }
}
