//! The lists that a design takes: targets, groups and candidate bars.

use crate::error::Result;
use redundancy_design::Listed;
use redundancy_io::List;
use redundancy_model::Id;
use std::path::Path;

fn load(path: &Path, bytes: Option<Vec<u8>>, columns: [&str; 2]) -> Result<List> {
    Ok(match bytes {
        Some(bytes) => List::parse(path, bytes, columns)?,
        None => List::read(path, columns)?,
    })
}

fn listed<T>(file: &List, entries: Vec<(Id, T)>) -> Listed<T> {
    let mut listed = Listed::from_iter(entries);
    listed.source = Some(file.source());
    listed
}

/// Reads the columns `id` and `redundancy`, from `bytes` if they are given and otherwise from the file.
pub fn read_target(path: impl AsRef<Path>, bytes: Option<Vec<u8>>) -> Result<Listed<f64>> {
    let mut file = load(path.as_ref(), bytes, ["id", "redundancy"])?;
    let entries = file.numbers()?;
    Ok(listed(&file, entries))
}

/// Reads the columns `start` and `end`, from `bytes` if they are given and otherwise from the file.
pub fn read_candidates(path: impl AsRef<Path>, bytes: Option<Vec<u8>>) -> Result<Listed<Id>> {
    let file = load(path.as_ref(), bytes, ["start", "end"])?;
    let entries = file.pairs();
    Ok(listed(&file, entries))
}

/// Reads the columns `id` and `group`, from `bytes` if they are given and otherwise from the file.
/// Names of groups that differ only in letter case, spaces or the like are refused.
pub fn read_groups(path: impl AsRef<Path>, bytes: Option<Vec<u8>>) -> Result<Listed<Id>> {
    let file = load(path.as_ref(), bytes, ["id", "group"])?;
    file.require_one_spelling()?;
    let entries = file.pairs();
    Ok(listed(&file, entries))
}
