//! The one place that decides between PASS, FAIL and NOT VERIFIED.

use crate::description::{Warning, WarningKind};
use crate::wording::counted;
use indexmap::IndexSet;
use serde::Serialize;
use std::fmt;

/// What a result comes to, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Safety {
    /// Something collapses, or a check fails.
    Fail,
    /// Nothing fails, but a check that could govern was not made, or a warning puts it in doubt.
    Unverified,
    /// Every check was made, and has passed.
    Pass,
}

impl fmt::Display for Safety {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Fail => "FAIL",
            Self::Unverified => "NOT VERIFIED",
            Self::Pass => "PASS",
        })
    }
}

/// What a result says about safety. Every front shows this.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// In a word.
    #[serde(rename = "verdict")]
    pub safety: Safety,
    /// That word, what it covers, and the number that governs.
    #[serde(rename = "verdict_line")]
    pub line: String,
    /// What else there is to know, in sentences.
    #[serde(rename = "verdict_notes")]
    pub notes: Vec<String>,
}

/// What a verdict is decided from. The texts are clauses, without a capital or a stop.
#[doc(hidden)]
pub struct Evidence<'a> {
    /// Completes "PASS for …".
    pub covers: String,
    pub governing: String,
    pub fails: bool,
    /// Why a check that could govern was not made.
    pub incomplete: Option<String>,
    pub mechanisms: usize,
    pub near_mechanisms: usize,
    /// Those that bear on what is covered.
    pub warnings: Vec<&'a Warning>,
    pub notes: Vec<String>,
}

impl Verdict {
    #[doc(hidden)]
    pub fn decide(evidence: Evidence<'_>) -> Self {
        let Evidence { mut covers, mut governing, mut fails, mut notes, .. } = evidence;
        if let Some(motion) = free_motion(evidence.mechanisms, evidence.near_mechanisms) {
            (covers, governing, fails) = ("the intact structure".into(), motion, true);
        }
        if evidence.warnings.iter().any(|warning| warning.kind == WarningKind::FrameOnly) {
            covers += " of the frame only";
        }
        let mut doubts: IndexSet<_> =
            evidence.warnings.iter().filter_map(|warning| warning.doubt()).collect();
        let doubt = if fails { None } else { doubts.shift_remove_index(0).or(evidence.incomplete) };
        let (safety, because) = match doubt {
            _ if fails => (Safety::Fail, String::new()),
            Some(doubt) => (Safety::Unverified, format!(", because {doubt}")),
            None => (Safety::Pass, String::new()),
        };
        let in_doubt = |doubt| format!("These results are in doubt, because {doubt}.");
        notes.splice(0..0, doubts.into_iter().map(in_doubt));
        Self { safety, line: format!("{safety} for {covers}{because}: {governing}."), notes }
    }

    /// The line and the notes as one text.
    pub fn join(&self, separator: &str) -> String {
        [std::slice::from_ref(&self.line), &self.notes].concat().join(separator)
    }
}

fn free_motion(mechanisms: usize, near_mechanisms: usize) -> Option<String> {
    if mechanisms > 0 {
        let count = counted(mechanisms, "mechanism");
        return Some(format!("it has {count}, so it can move without deforming"));
    }
    (near_mechanisms > 0).then(|| {
        let count = counted(near_mechanisms, "near mechanism");
        format!("it has {count}, which only the rounding of its coordinates may be holding")
    })
}

/// Completes "PASS for …", where so many of all losses have the word.
#[doc(hidden)]
pub fn share_of_losses(count: usize, all: usize, are_chosen: bool) -> String {
    let chosen = if are_chosen { "chosen " } else { "" };
    match all {
        1 => format!("1 {chosen}loss"),
        _ if count == all => format!("all {all} {chosen}losses"),
        _ => format!("{count} of {all} {chosen}losses"),
    }
}
