//! What a candidate says of itself. An outside program prints this as JSON, and results.json stores it.

use crate::op::Op;
use redundancy_core::Bytes;
use serde::{Deserialize, Serialize};

/// What can be timed of an [`Algorithm`](crate::Algorithm).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// R from A and C.
    Recompute,
    /// One more bar.
    Add,
    /// One bar fewer.
    Remove,
    /// One bar in the place of another.
    Exchange,
}

/// What a method offers, how exact it is, and what it needs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Declaration {
    pub offers: Vec<Op>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) memory: Option<Memory>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub work: Option<Work>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub headline: Option<Headline>,
}

/// The bytes that a method takes at its peak: each field times its product of sizes, added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Memory {
    /// All of R in double precision counts 8.
    pub modes_squared: f64,
    /// A dense A counts 8.
    pub modes_by_dofs: f64,
    /// All of K⁻¹ counts 8.
    pub dofs_squared: f64,
}

/// A recomputation for n degrees of freedom takes as long as `factor` times n to the `power` operations.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Work {
    pub factor: f64,
    pub power: f64,
}

/// The operation that the report's headline compares with ours, and what it calls that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    pub op: Op,
    pub words: String,
}

impl Memory {
    pub(crate) fn bytes(self, dofs: usize, modes: usize) -> Bytes {
        let n = dofs as f64;
        let q = modes as f64;
        Bytes(
            (self.modes_squared * q * q + self.modes_by_dofs * q * n + self.dofs_squared * n * n)
                as u64,
        )
    }
}

impl Declaration {
    /// A method that is timed in these operations, and is as exact as our engine.
    pub fn offering(operations: &[Operation]) -> Self {
        Self::of(operations.iter().map(|operation| match operation {
            Operation::Recompute => Op::Recompute,
            Operation::Add => Op::Add,
            Operation::Remove => Op::Remove,
            Operation::Exchange => Op::Exchange,
        }))
    }

    /// The largest error that is not a wrong result. The report shows it beside the times.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// A size at which this does not fit is skipped. The default is a tenth more than all of R and K⁻¹.
    pub fn memory(self, memory: Memory) -> Self {
        Self { memory: Some(memory), ..self }
    }

    /// A recomputation for n degrees of freedom takes about `factor` times n to the `power`
    /// operations. A size at which that is over the budget is skipped. The default is n³.
    pub fn work(self, factor: f64, power: f64) -> Self {
        Self { work: Some(Work { factor, power }), ..self }
    }

    pub fn of(offers: impl IntoIterator<Item = Op>) -> Self {
        Self { offers: offers.into_iter().collect(), ..Self::default() }
    }

    /// Whether its only recomputation is the paper's, so that it takes part in the paper's experiment.
    pub fn follows_the_paper(&self) -> bool {
        self.offers.contains(&Op::RecomputePaper) && !self.offers.contains(&Op::Recompute)
    }

    /// Says what is wrong with the declaration of somebody else's method.
    pub fn check(&self) -> Result<(), String> {
        let open = [&Op::TABLE_1[..], &[Op::SparseAnalysis, Op::SparseFactor], &Op::SPARSE_UPDATES]
            .concat();
        let memory = self.memory.unwrap_or_default();
        let amounts = [memory.modes_squared, memory.modes_by_dofs, memory.dofs_squared];
        if self.offers.is_empty() {
            Err("it offers no operation".into())
        } else if let Some(op) = self.offers.iter().find(|op| !open.contains(op)) {
            Err(format!("it offers {op}, which only our engines can"))
        } else if let Some(tolerance) =
            self.tolerance.filter(|&found| !(found > 0.0 && found < 1.0))
        {
            Err(format!("its tolerance is {tolerance}, and must lie between 0 and 1"))
        } else if !amounts.iter().all(|amount| (0.0..f64::INFINITY).contains(amount)) {
            Err("its memory is negative or not finite".into())
        } else if self.work.is_some_and(|work| {
            !(work.factor > 0.0 && work.factor.is_finite() && (0.0..=6.0).contains(&work.power))
        }) {
            Err("its work needs a positive factor, and a power from 0 to 6".into())
        } else {
            Ok(())
        }
    }
}
