//! results.json: what it holds.

mod calls;
mod earlier;
mod file;
mod machine;
mod provenance;
mod selection;
mod summaries;

pub(crate) use calls::{KernelRate, KernelRatio, Recording};
pub(crate) use machine::Machine;
pub(crate) use provenance::Provenance;
use redundancy_worker::protocol::Description;
pub(crate) use summaries::{Claim, ClaimId, Drift, Limit, Ratio, Slope};

use crate::case::Case;
use crate::statistics::LogRatio;
use redundancy_worker::Declaration;
use redundancy_worker::candidate::{Candidate, Kind};
use redundancy_worker::op::Op;
use serde::{Deserialize, Serialize};

const FORMAT_VERSION: u64 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Results {
    pub version: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub provenance: Option<Provenance>,
    pub machine: Machine,
    /// The version of this program.
    #[serde(default)]
    pub program: String,
    /// Identifies the executable and the model, so that a resumed run mixes nothing.
    #[serde(default)]
    pub fingerprint: String,
    #[serde(default)]
    pub complete: bool,
    /// The user's models, in the order in which they were given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    #[serde(default)]
    pub backends: Vec<Backend>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calls: Option<Recording>,
    #[serde(default)]
    pub claims: Vec<Claim>,
    #[serde(default)]
    pub limits: Vec<Limit>,
    #[serde(default)]
    pub drift: Vec<Drift>,
    #[serde(default)]
    pub slopes: Vec<Slope>,
    #[serde(default)]
    pub ratios: Vec<Ratio>,
    #[serde(default)]
    pub comparisons: Vec<Comparison>,
    #[serde(default)]
    pub kernel_rates: Vec<KernelRate>,
    #[serde(default)]
    pub kernel_ratios: Vec<KernelRatio>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Backend {
    pub name: String,
    #[serde(flatten)]
    pub description: Description,
    #[serde(default)]
    pub role: Kind,
    /// With `stock`, this repeats the role for those who read the file without knowing that key.
    #[serde(default)]
    pub peer: bool,
    #[serde(default)]
    pub stock: bool,
    /// For a native row, the dense backend whose library does every update in its own kernel.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub native_of: Option<String>,
    /// For a stock row, the dense backend on the same library.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stock_of: Option<String>,
    #[serde(default)]
    pub declaration: Declaration,
}

impl Backend {
    pub(crate) fn new(candidate: &Candidate, description: Description) -> Self {
        // The control may be the first to describe its twin.
        let role = if candidate.kind == Kind::Control { Kind::Dense } else { candidate.kind };
        let backend_if = |kind| candidate.backend.clone().filter(|_| role == kind);
        Self {
            name: candidate.name.clone(),
            description,
            role,
            peer: role == Kind::Peer,
            stock: role == Kind::Stock,
            native_of: backend_if(Kind::Native),
            stock_of: backend_if(Kind::Stock),
            declaration: candidate.declaration.clone(),
        }
    }
}

/// `backend`'s time over `against`'s, from turns taken side by side. If the two are the same, it
/// is a control.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Comparison {
    #[serde(flatten)]
    pub case: Case,
    /// Absent, it is the most that the run used.
    pub threads: Option<usize>,
    pub op: Op,
    pub backend: String,
    pub against: String,
    pub pairs: usize,
    pub ratio: f64,
    /// With `high`, the 95 % interval.
    pub low: f64,
    pub high: f64,
    pub faster: Option<String>,
}

impl Comparison {
    /// `of` gives the size, the threads and the operation.
    pub(crate) fn new(
        of: &Row,
        [backend, against]: [&str; 2],
        pairs: usize,
        found: LogRatio,
    ) -> Self {
        let leader = if found.centre < 0.0 { backend } else { against };
        Self {
            case: of.case,
            threads: Some(of.threads),
            op: of.op,
            backend: backend.to_owned(),
            against: against.to_owned(),
            pairs,
            ratio: found.centre.exp(),
            low: (found.centre - found.margin).exp(),
            high: (found.centre + found.margin).exp(),
            faster: found.is_decisive().then(|| leader.to_owned()),
        }
    }

    pub(crate) fn is_control(&self) -> bool {
        self.backend == self.against
    }

    /// Half the width of the interval, as a logarithm.
    pub(crate) fn margin(&self) -> f64 {
        (self.high / self.low).ln() / 2.0
    }

    fn rests_on(&self, row: &Row) -> bool {
        (self.case, self.threads, self.op) == (row.case, Some(row.threads), row.op)
            && [&self.backend, &self.against].contains(&&row.backend)
    }
}

/// The statistics of one operation's samples.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Timing {
    pub samples: usize,
    pub median_s: f64,
    pub min_s: f64,
    pub max_s: f64,
    pub lower_quartile_s: f64,
    pub upper_quartile_s: f64,
}

impl Timing {
    pub(crate) fn of(mut seconds: Vec<f64>) -> Option<Self> {
        seconds.sort_by(f64::total_cmp);
        let last = seconds.len().checked_sub(1)? as f64;
        let [min_s, lower_quartile_s, median_s, upper_quartile_s, max_s] =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
                let below = seconds[(share * last).floor() as usize];
                let above = seconds[(share * last).ceil() as usize];
                below + (share * last).fract() * (above - below)
            });
        Some(Self {
            samples: seconds.len(),
            median_s,
            min_s,
            max_s,
            lower_quartile_s,
            upper_quartile_s,
        })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Row {
    #[serde(flatten)]
    pub case: Case,
    pub elements: usize,
    pub dofs: usize,
    pub modes: usize,
    pub backend: String,
    pub threads: usize,
    pub op: Op,
    #[serde(flatten)]
    pub timing: Option<Timing>,
    #[serde(flatten)]
    pub notes: Notes,
}

/// What a measurement found beside the times.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Notes {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_rss_bytes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rss_growth_bytes: Option<i64>,
    /// How many of the timed edits fell back to recomputation, if any did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recomputed: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped: Option<String>,
    /// Whether R did not fit, and was formed in blocks of columns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_blocks: Option<bool>,
    /// The trimmed geometric mean of the sweeps' medians. A machine that switches between two speeds
    /// makes a median jump from one size to the next, so the report shows this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub typical_s: Option<f64>,
    /// With `high_s`, the 95 % interval of `typical_s`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub low_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub high_s: Option<f64>,
    /// Whether the time was scaled up from parts of the work.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub estimated: bool,
    /// For a whole `recompute_paper`: the estimate over the time, as the median of the turns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate_ratio: Option<f64>,
    /// The floating-point operations of a sparse analysis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operations: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub factor_bytes: Option<u64>,
    /// Whether the run that measured it had more sweeps to go.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub provisional: bool,
    /// Why the result is wrong or missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failed: Option<String>,
}

impl Row {
    pub(crate) fn key(&self) -> (Case, &str, usize, Op) {
        (self.case, &self.backend, self.threads, self.op)
    }

    /// The time that the report shows, if its result was right.
    pub(crate) fn seconds(&self) -> Option<f64> {
        self.valid().map(|timing| self.notes.typical_s.unwrap_or(timing.median_s))
    }

    pub(crate) fn interval(&self) -> Option<[f64; 2]> {
        let ends = [self.notes.low_s?, self.seconds()?, self.notes.high_s?];
        (ends[0] > 0.0 && ends.is_sorted()).then_some([ends[0], ends[2]])
    }

    /// The timing, if its result was right.
    pub(crate) fn valid(&self) -> Option<&Timing> {
        self.timing.as_ref().filter(|timing| {
            let mut times = [timing.min_s, timing.median_s].into_iter().chain(self.notes.typical_s);
            self.notes.failed.is_none() && times.all(|seconds| seconds > 0.0)
        })
    }
}

impl Results {
    pub(crate) fn new(machine: Machine, fingerprint: String, model: Option<String>) -> Self {
        Self {
            version: FORMAT_VERSION,
            provenance: Some(Provenance::of_this_run()),
            machine,
            program: env!("CARGO_PKG_VERSION").to_owned(),
            fingerprint,
            model,
            ..Self::default()
        }
    }

    /// The run's name among others.
    pub(crate) fn name(&self) -> String {
        let build = self.provenance.as_ref().map_or(&self.program, |found| &found.commit);
        self.label.clone().unwrap_or_else(|| format!("{}, {build}", self.machine.cpu))
    }

    /// The hash of the program that measured it.
    pub(crate) fn executable(&self) -> Option<&str> {
        self.fingerprint.split_once('-').map(|parts| parts.0)
    }

    pub(crate) fn backend(&self, name: &str) -> Option<&Backend> {
        self.backends.iter().find(|backend| backend.name == name)
    }

    /// A right result for the same measurement.
    pub(crate) fn find(&self, row: &Row) -> Option<&Row> {
        self.rows.iter().find(|known| known.key() == row.key() && known.valid().is_some())
    }

    /// Adds a row, in place of an earlier one for the same measurement and of the ratios that rest on that.
    pub(crate) fn record(&mut self, row: Row) {
        self.comparisons.retain(|known| !known.rests_on(&row));
        self.ratios.retain(|known| !known.rests_on(&row));
        match self.rows.iter_mut().find(|known| known.key() == row.key()) {
            Some(known) => *known = row,
            None => self.rows.push(row),
        }
    }
}
