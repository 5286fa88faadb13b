//! The calls of each backend as a run stores them, with their rates.

use crate::case::Case;
use redundancy_worker::calls::{Calls, Kernel};
use serde::{Deserialize, Serialize};

/// The classes of all kinds of work, on one structure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Recording {
    #[serde(flatten)]
    pub case: Case,
    /// The shares are those of this backend.
    pub backend: String,
    pub classes: Vec<Calls>,
}

/// A backend's floating-point operations in a second, on one thread.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KernelRate {
    #[serde(flatten)]
    pub kernel: Kernel,
    pub backend: String,
    pub samples: usize,
    pub rate: f64,
}

/// `backend`'s time over `against`'s, from turns taken side by side. If the two are the same, it
/// is a control.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KernelRatio {
    #[serde(flatten)]
    pub kernel: Kernel,
    pub backend: String,
    pub against: String,
    pub pairs: usize,
    pub ratio: f64,
    /// With `high`, the 95 % interval.
    pub low: f64,
    pub high: f64,
}

impl super::Results {
    pub(crate) fn kernel_rate(&self, kernel: Kernel, backend: &str) -> Option<f64> {
        let mut all = self.kernel_rates.iter();
        all.find(|found| found.kernel == kernel && found.backend == backend).map(|found| found.rate)
    }

    /// `backend`'s time over `against`'s, between the ends of its interval.
    pub(crate) fn kernel_ratio(
        &self,
        kernel: Kernel,
        backend: &str,
        against: &str,
    ) -> Option<[f64; 3]> {
        self.kernel_ratios.iter().filter(|found| found.kernel == kernel).find_map(|found| {
            match (found.backend.as_str(), found.against.as_str()) {
                pair if pair == (backend, against) => Some([found.low, found.ratio, found.high]),
                pair if pair == (against, backend) => {
                    Some([found.high, found.ratio, found.low].map(f64::recip))
                }
                _ => None,
            }
        })
    }

    pub(super) fn check_kernels(&self) -> Result<(), String> {
        let mut classes = self.calls.iter().flat_map(|recording| &recording.classes);
        if let Some(at) = classes.position(|calls| !(0.0..=1.0).contains(&calls.share)) {
            return Err(format!("class {} of `calls` does not have 0 <= share <= 1", at + 1));
        }
        let is_absurd = |found: &KernelRate| {
            !(1.0..1e18).contains(&found.rate)
                || matches!(found.kernel, Kernel::Product { size: 0, .. })
        };
        match self.kernel_rates.iter().position(is_absurd) {
            Some(at) => Err(format!("kernel rate {} has an impossible rate or size", at + 1)),
            None => Ok(()),
        }
    }
}
