//! What runs in the child processes of the benchmark: the turns, the checks of their results, and
//! the paper's own algorithms. Programs use it through `redundancy-harness`.
//!
//! All that is timed is in this crate or below it, so the study can leave the harness unoptimised.

// These macros panic on a closed or full stream.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod algorithm;
#[doc(hidden)]
pub mod calls;
#[doc(hidden)]
pub mod candidate;
#[doc(hidden)]
pub mod declaration;
#[doc(hidden)]
pub mod measure;
mod native;
#[doc(hidden)]
pub mod op;
#[doc(hidden)]
pub mod protocol;
#[doc(hidden)]
pub mod registry;
#[doc(hidden)]
pub mod stock;
#[doc(hidden)]
pub mod subject;
#[doc(hidden)]
pub mod tolerance;
mod wake;

pub use algorithm::{Algorithm, Fault};
pub use declaration::{Declaration, Memory, Operation};
pub use wake::wake_memory;

use std::fmt::Display;
use std::io::{self, Write};

/// Whether this build can time edits by member. The study's cannot, since its model is unoptimised.
#[doc(hidden)]
pub const TIMES_MEMBERS: bool = cfg!(feature = "members");

/// Unlike `eprintln!`, this does not panic when standard error is closed or full.
#[doc(hidden)]
pub fn say(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
