//! NumPy and SciPy as rivals. The script is part of the binary, so an installed one has it too.

use crate::Error;
use crate::op::Op::{self, *};
use redundancy_core::Bytes;
use std::path::Path;
use std::process::Command;

/// The algorithms as the paper writes them.
pub(crate) const NUMPY: &str = "numpy";
/// In-place `dger` on full matrices, after a Cholesky inverse and sparse products.
pub(crate) const SCIPY: &str = "scipy";
/// The same on one triangle, with `dsyr`.
pub(crate) const SCIPY_TRIANGLE: &str = "scipy-syr";
pub(crate) const ALL: [&str; 3] = [NUMPY, SCIPY, SCIPY_TRIANGLE];

pub(crate) fn offers(peer: &str, op: Op) -> bool {
    match op {
        Add | Remove | Exchange => true,
        RecomputePaper => peer == NUMPY,
        Recompute => peer != NUMPY,
        SparseAnalysis => peer == SCIPY,
        _ => false,
    }
}

pub(crate) fn memory(peer: &str, dofs: usize, modes: usize) -> Bytes {
    let (n, q) = (dofs as f64, modes as f64);
    Bytes::of_numbers(if peer == NUMPY {
        4.0 * q * q + 3.0 * n * (n + q)
    } else {
        1.1 * (q * q + n * n)
    })
}

pub(crate) fn check(python: &Path) -> Result<(), Error> {
    let found = Command::new(python).args(["-c", "import numpy, scipy, threadpoolctl"]).output();
    if found.is_ok_and(|output| output.status.success()) {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{} cannot import numpy, scipy and threadpoolctl: install them, or name another Python with --python",
        python.display()
    )))
}

pub(crate) fn command(python: &Path, threads: usize) -> Command {
    let mut command = Command::new(python);
    command.args(["-u", "-c", include_str!("../peers/peer.py")]);
    for variable in ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"] {
        command.env(variable, threads.to_string());
    }
    command
}
