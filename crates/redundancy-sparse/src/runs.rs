//! Where the rows of one supernode lie among those of a later one.

use std::ops::Range;

/// Rows that are neighbours in both.
pub(crate) struct Run {
    /// Their positions among the earlier supernode's rows.
    pub own: Range<usize>,
    /// The position of the first among the later one's.
    pub home: usize,
}

/// Replaces `runs` by those of `own` in `homes`. Both ascend, and `homes` holds all of `own`.
pub(crate) fn find_runs(own: &[usize], homes: &[usize], runs: &mut Vec<Run>) {
    runs.clear();
    let (mut first, mut home) = (0, 0);
    while first < own.len() {
        home += homes[home..].partition_point(|&row| row < own[first]);
        let len = own[first..].iter().zip(&homes[home..]).take_while(|(a, b)| a == b).count();
        assert!(len > 0, "a supernode inherits the rows of its children");
        runs.push(Run { own: first..first + len, home });
        first += len;
        home += len;
    }
}
