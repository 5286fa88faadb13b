//! The editor behind `redundancy open`: a server on the loopback address, and the page that it embeds.
//!
//! This crate serves the command alone. Neither its items nor its routes are public API.

#![doc(hidden)]
// These macros panic on a closed or full stream.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod assessment;
mod assets;
mod designing;
mod document;
mod downloads;
mod history;
mod journal;
mod leftover;
mod notifier;
mod original;
mod refusal;
mod remedies;
mod reply;
mod scales;
mod server;
mod session;
mod standalone;
mod steel;
mod views;

pub use document::Opened;
pub use server::Editor;
pub use standalone::standalone_page;

/// 128 random bits in hexadecimal.
fn random_name() -> std::io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| std::io::Error::other(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}
