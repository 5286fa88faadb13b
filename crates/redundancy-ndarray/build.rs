//! Links the system's OpenBLAS on Linux. Elsewhere openblas-src does.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "openblas")]
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux")
        && pkg_config::probe_library("openblas").is_err()
    {
        println!("cargo::rustc-link-lib=openblas");
    }
}
