//! What a run leaves out for lack of time or memory, and how long it waits for the rest.

use crate::Settings;
use crate::contender::{Contender, Kind, SELINV};
use crate::op::{Op, Stage, paper_work};
use crate::results::{Results, Row};
use redundancy_core::{Bytes, available_memory};
use std::time::Duration;

/// The speed assumed for one thread until a backend has been measured.
const NOMINAL_FLOPS: f64 = 3e10;
/// A stock row gets this share of the budget. It shows a distance, which small sizes do too.
const STOCK_SHARE: f64 = 0.1;

pub(super) struct Budget<'a> {
    pub settings: &'a Settings,
    pub results: &'a Results,
    pub stage: Stage,
    /// The size and the threads.
    pub blank: &'a Row,
}

impl Budget<'_> {
    /// The recomputation that the contender needs in this stage, if only to start from.
    fn longest_step(&self, contender: &Contender) -> Op {
        match self.stage {
            stage if stage.is_sparse() => Op::SparseAnalysis,
            stage if stage == Stage::Paper || contender.kind == Kind::Stock => Op::RecomputePaper,
            _ => Op::Recompute,
        }
    }

    /// The seconds that this step is expected to take, and on what basis.
    pub fn estimate(&self, contender: &Contender) -> (f64, String) {
        let op = self.longest_step(contender);
        let work = |row: &Row| match (op, row.dofs as f64, row.modes as f64) {
            (Op::RecomputePaper, ..) => paper_work(row.dofs, row.modes),
            (Op::Recompute, n, _) if contender.kind == Kind::Peer => n.powi(3),
            (Op::Recompute, n, q) => 200.0 * (n * n + q * q),
            (_, n, _) if contender.name == SELINV => 500.0 * n * n,
            (_, n, _) => 50.0 * n * n,
        };
        let alike = self.results.rows.iter().filter(|known| {
            (&known.backend, known.threads, known.op) == (&contender.name, self.blank.threads, op)
        });
        let measured = alike.filter_map(|known| Some((known, known.valid()?.median_s)));
        match measured.filter(|found| found.1 > 0.1).max_by_key(|found| found.0.dofs) {
            Some((known, seconds)) => (
                seconds * work(self.blank) / work(known),
                format!("extrapolated from n = {}", known.dofs),
            ),
            None => (
                work(self.blank) / NOMINAL_FLOPS / self.blank.threads as f64,
                "from its operation count".into(),
            ),
        }
    }

    /// `rivals` are all who enter this stage.
    pub fn reason_to_skip(&self, contender: &Contender, rivals: &[Contender]) -> Option<String> {
        let [needed, _] = self.memory(contender);
        if needed > available_memory() {
            return Some(format!("needs {needed}"));
        }
        let Settings { full, budget, .. } = *self.settings;
        let is_exempt = match (contender.kind, self.stage) {
            (Kind::Sparse, _) => true,
            // All of Table 1 needs the paper's recomputation at every size, on one backend.
            (Kind::Dense, Stage::Paper) => {
                let dense = rivals.iter().filter(|rival| rival.kind == Kind::Dense);
                let fastest =
                    dense.min_by(|a, b| self.estimate(a).0.total_cmp(&self.estimate(b).0));
                full && budget.is_none() && fastest == Some(contender)
            }
            (Kind::Dense, _) => full,
            _ => false,
        };
        let budget = f64::from(budget.unwrap_or(45));
        let budget = if contender.kind == Kind::Stock { STOCK_SHARE * budget } else { budget };
        let (op, (seconds, basis)) = (self.longest_step(contender), self.estimate(contender));
        (seconds > budget && !is_exempt).then(|| {
            format!(
                "{op} would take about {seconds:.0} s ({basis}), over the budget of {budget:.0} s"
            )
        })
    }

    fn memory(&self, contender: &Contender) -> [Bytes; 2] {
        contender.memory(self.stage, self.blank.dofs, self.blank.modes)
    }

    /// Groups that fit the memory together. A stock row is compared with nobody, and runs alone.
    pub fn heats(&self, contenders: Vec<Contender>) -> Vec<Vec<Contender>> {
        let (shared, others): (Vec<_>, Vec<_>) =
            contenders.into_iter().partition(Contender::shares_matrices);
        let mut used = shared.first().map_or(0, |first| self.memory(first)[1].0);
        let mut heats = vec![shared];
        for contender in others {
            let together = used.saturating_add(self.memory(&contender)[1].0);
            if contender.kind != Kind::Stock && together <= available_memory().0 {
                used = together;
                heats[0].push(contender);
            } else {
                heats.push(vec![contender]);
            }
        }
        heats.retain(|heat| !heat.is_empty());
        heats
    }

    /// How long a turn may take before it counts as hung.
    pub fn patience(&self, contenders: &[Contender]) -> Duration {
        let longest =
            contenders.iter().map(|contender| self.estimate(contender).0).fold(0.0, f64::max);
        let steps = if self.stage == Stage::Cycles { 10_000.0 } else { 50.0 };
        let usual = (120.0 + steps * longest).min(f64::from(u32::MAX));
        Duration::from_secs(self.settings.timeout.unwrap_or(usual as u32).into())
    }
}
