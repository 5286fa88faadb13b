//! The machine that a run was made on.

use redundancy_worker::op::Op;
use serde::{Deserialize, Serialize};

/// The cache of a machine that does not say its own.
const USUAL_CACHE: u64 = 32 << 20;
/// From this many modes on, the paper's products run at their full rate.
const LARGE_PRODUCTS: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Machine {
    pub cpu: String,
    /// The most threads that the run used.
    pub threads: usize,
    pub cores: usize,
    pub memory_bytes: u64,
    /// The last level of the cache, where the system says it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cache_bytes: Option<u64>,
    pub system: String,
}

impl Machine {
    pub(crate) fn detect(threads: usize) -> Self {
        let mut system = sysinfo::System::new();
        system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
        system.refresh_memory();
        Self {
            cpu: system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim()).to_owned(),
            threads,
            cores: redundancy_core::Threads::default().count(),
            memory_bytes: system.total_memory(),
            cache_bytes: cache_bytes(),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        }
    }

    /// Whether times from the two can stand side by side. The threads in use may differ.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        (&self.cpu, self.cores) == (&other.cpu, other.cores)
    }

    pub(crate) fn cache(&self) -> u64 {
        self.cache_bytes.unwrap_or(USUAL_CACHE)
    }

    /// Whether this size is too small for the slope of an operation to show. The paper's
    /// recomputation is bound by arithmetic, so its line starts before the others leave the cache.
    pub(crate) fn bends(&self, op: Op, dofs: usize, modes: usize, are_full: bool) -> bool {
        match op {
            Op::RecomputePaper => modes < LARGE_PRODUCTS,
            _ => self.caches(dofs, modes, are_full),
        }
    }

    /// Whether the cache holds at least half of R and K⁻¹, of which our engine stores one triangle
    /// and the paper both. An update is then faster than the main memory would allow.
    pub(crate) fn caches(&self, dofs: usize, modes: usize, are_full: bool) -> bool {
        let numbers = (dofs as f64).powi(2) + (modes as f64).powi(2);
        numbers * if are_full { 8.0 } else { 4.0 } <= 2.0 * self.cache() as f64
    }
}

/// The largest cache of the first processor, as Linux lists them.
fn cache_bytes() -> Option<u64> {
    let size = |index: usize| {
        let path = format!("/sys/devices/system/cpu/cpu0/cache/index{index}/size");
        let kilobytes: u64 =
            std::fs::read_to_string(path).ok()?.trim().strip_suffix('K')?.parse().ok()?;
        Some(1024 * kilobytes)
    };
    (0..8).filter_map(size).max()
}
