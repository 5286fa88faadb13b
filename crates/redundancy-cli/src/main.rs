//! The `redundancy` program.

mod allocator;

fn main() -> std::process::ExitCode {
    redundancy_cli::main(std::env::args_os())
}
