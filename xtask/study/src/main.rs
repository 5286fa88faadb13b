//! `redundancy bench` without the rest of the command, so that `cargo xtask table1` starts sooner.

fn main() -> std::process::ExitCode {
    redundancy_harness::Harness::new().built_in_backends().main()
}
