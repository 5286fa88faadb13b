//! `redundancy bench` without the rest of the command, so that `cargo xtask table1` starts sooner.

use redundancy_faer::Faer;
use redundancy_harness::Harness;
use redundancy_nalgebra::Nalgebra;

fn main() -> std::process::ExitCode {
    let harness =
        Harness::new().backend("faer", Faer::with_threads).stock("faer", redundancy_faer::stock);
    #[cfg(feature = "openblas")]
    let harness = harness
        .backend("ndarray", redundancy_ndarray::Ndarray::with_threads)
        .stock("ndarray", redundancy_ndarray::stock);
    harness
        .backend("nalgebra", Nalgebra::with_threads)
        .stock("nalgebra", redundancy_nalgebra::stock)
        .main()
}
