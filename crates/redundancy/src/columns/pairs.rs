//! The columns of each member's pair with its backup.

use super::column::Output::{Csv, Json};
use super::column::{Column, Unit};
use super::members::{CRITICAL, NEARLY_CRITICAL, RESERVE};
use redundancy_assess::MemberPair;
use std::sync::LazyLock;

type OfPair = Column<MemberPair>;

/// The results of each whole member among the pairs.
#[doc(hidden)]
pub static PAIRS: LazyLock<Vec<Column<MemberPair>>> = LazyLock::new(|| {
    vec![
        OfPair::new("id", Unit::Id, "The whole member or spring.", |one| (&one.id).into())
            .headed("member"),
        OfPair::new("critical", Unit::Flag, CRITICAL, |one| one.critical.into())
            .only_in(&[Json, Csv]),
        OfPair::new("nearly_critical", Unit::Flag, NEARLY_CRITICAL, |one| {
            one.nearly_critical.into()
        })
        .only_in(&[Json, Csv]),
        OfPair::new("reserve", Unit::Share, RESERVE, |one| one.reserve.into()),
        OfPair::new(
            "second_reserve",
            Unit::Share,
            "Its least reserve after the loss of any one other member.",
            |one| one.second_reserve.into(),
        )
        .headed("second reserve"),
        OfPair::new("backup", Unit::Id, "That other member.", |one| one.backup.as_ref().into()),
        OfPair::new(
            "critical_pair",
            Unit::Flag,
            "Whether the structure becomes a mechanism without both.",
            |one| one.critical_pair.into(),
        )
        .only_in(&[Json, Csv]),
        OfPair::new(
            "nearly_critical_pair",
            Unit::Flag,
            "Whether only rounded coordinates may hold it without both.",
            |one| one.nearly_critical_pair.into(),
        )
        .headed("nearly critical"),
    ]
});
