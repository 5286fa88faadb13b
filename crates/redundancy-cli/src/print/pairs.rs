//! The results of `pairs` for people.

use super::losses::{self, LossResults};
use super::table::{write_rest, write_table};
use redundancy::columns::Table;
use redundancy::model::some_of;
use redundancy::{Id, Pairs};
use std::io::{self, Write};

pub(super) fn write_tables(out: &mut dyn Write, pairs: &Pairs, top: usize) -> io::Result<()> {
    if !pairs.critical_sets.is_empty() && top > 0 {
        writeln!(
            out,
            "\nCritical sets (without any two members of one set, the structure is a mechanism)"
        )?;
        for (name, set) in pairs.named_sets().take(top) {
            writeln!(out, " {name:<4} {}", some_of(set.iter().map(Id::abridged)))?;
        }
        write_rest(out, pairs.critical_sets.len().saturating_sub(top))?;
    }
    let mut others = pairs.ranked();
    others.retain(|member| !member.critical_pair);
    if !others.is_empty() && top > 0 {
        let which = if pairs.critical_sets.is_empty() { "Members" } else { "Other members" };
        writeln!(
            out,
            "\n{which} with the least second reserve (the reserve that is left once the backup is lost)"
        )?;
        write_table(out, Table::of_pairs(&others[..top.min(others.len())]))?;
        write_rest(out, others.len().saturating_sub(top))?;
    }
    match pairs.losses.as_ref().filter(|losses| !losses.scenarios.is_empty()) {
        Some(losses) => {
            losses::write_tables(out, LossResults { losses, aftermath: None, cases: &[] }, top)
        }
        None => Ok(()),
    }
}
