//! An answer to the page: a JSON header, and arrays of doubles that need no parsing.
//!
//! The bytes are the header's length in four, the header padded to a multiple of eight, and the
//! arrays in the order of the header's `arrays`. All are little-endian.

use crate::assessment::Assessment;
use crate::leftover::Leftover;
use crate::notifier::Activity;
use crate::remedies::Remedy;
use crate::scales::Scales;
use crate::views::ScenarioRow;
use redundancy::assess::MemberResponse;
use redundancy::columns::Column;
use redundancy::model::{Amount, Delta, MemberReport, ModeKind};
use redundancy::{Grade, Hint, Id, MemberPair, Profile, Warning};
use redundancy::{Safety, Verdict};
use serde::{Serialize, Serializer};
use serde_json::Value;
use std::collections::BTreeMap;

/// What is not set is not sent. `web/api.js` has the same type for the page.
#[serde_with::skip_serializing_none]
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Reply {
    // About the request.
    pub stale: Option<bool>,
    pub error: Option<String>,
    pub hint: Option<Option<Hint>>,
    pub refused: Option<String>,
    pub notice: Option<String>,
    pub revision: Option<u64>,
    pub detailed: Option<bool>,
    pub text: Option<String>,

    // About the document.
    pub status: Option<Option<Status>>,
    pub activity: Option<Activity>,
    pub leftovers: Option<Vec<Leftover>>,
    pub design: Option<Value>,
    pub deltas: Option<Vec<Delta>>,
    pub dimension: Option<u8>,
    pub equated: Option<Vec<[Id; 2]>>,

    // What is sent once.
    pub columns: Option<Columns>,
    pub palettes: Option<BTreeMap<&'static str, Vec<String>>>,
    pub profiles: Option<Vec<Profile>>,
    pub grades: Option<Vec<Grade>>,
    pub mode_names: Option<&'static [ModeKind]>,

    // Without loads.
    pub indeterminacy: Option<usize>,
    pub mechanisms: Option<usize>,
    pub verdict: Option<Verdict>,
    pub warnings: Option<Vec<Warning>>,
    pub remedies: Option<Vec<Remedy>>,
    pub scales: Option<Scales>,
    pub shown_units: Option<Vec<(Amount, (String, f64))>>,

    // Under a load case.
    pub case: Option<String>,
    pub unsolved: Option<String>,
    pub magnification: Option<Option<f64>>,
    pub label: Option<Option<String>>,

    // About losses.
    pub has_losses: Option<bool>,
    pub scenarios: Option<Vec<ScenarioRow>>,
    pub loss_loads: Option<String>,
    pub loss_measure: Option<Option<&'static str>>,
    pub loss_safety: Option<Safety>,
    pub after_loss: Option<String>,
    pub lost: Option<Vec<usize>>,
    pub lost_supports: Option<Vec<String>>,
    pub lost_name: Option<String>,
    pub impact: Option<f64>,
    pub pair: Option<MemberPair>,
    /// The positions of the backup's pieces.
    pub backup: Option<Vec<usize>>,

    #[serde(serialize_with = "lengths")]
    pub arrays: Vec<(String, Vec<f64>)>,
}

/// All that the page shows of the document outside the picture.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    pub name: String,
    pub opened_at: u64,
    pub unsaved: bool,
    pub has_file: bool,
    pub allows_mechanisms: bool,
    pub undo: Option<String>,
    pub redo: Option<String>,
    pub fault: Option<String>,
    pub assessment: Assessment,
    /// Whether the last design is still one of this model, under this assessment.
    pub is_design_current: bool,
}

/// The results that members have.
#[derive(Serialize)]
pub(crate) struct Columns {
    pub unloaded: Vec<&'static Column<MemberReport>>,
    pub loaded: Vec<&'static Column<MemberResponse>>,
}

fn lengths<S: Serializer>(arrays: &[(String, Vec<f64>)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(arrays.iter().map(|(name, values)| (name, values.len())))
}

impl Reply {
    pub(crate) fn add(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.arrays.retain(|(other, _)| *other != name);
        self.arrays.push((name.into(), values.into_iter().collect()));
    }

    /// With NaN for what is missing.
    pub(crate) fn add_optional(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = Option<f64>>,
    ) {
        self.add(name, values.into_iter().map(|value| value.unwrap_or(f64::NAN)));
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        let mut header = serde_json::to_vec(&self).expect("the keys are strings");
        header.resize((header.len() + 4).next_multiple_of(8) - 4, b' ');
        let mut bytes = [&(header.len() as u32).to_le_bytes()[..], &header].concat();
        for (_, values) in self.arrays {
            let words: Vec<_> = values.into_iter().map(|value| value.to_bits().to_le()).collect();
            bytes.extend_from_slice(bytemuck::cast_slice(&words));
        }
        bytes
    }
}
