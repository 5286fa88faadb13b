//! Writes files whole or not at all, and leaves nothing behind after a signal. It serves the other crates of `redundancy`.

#![doc(hidden)]

mod signals;
mod staged;
mod temporary;

pub use signals::{catch_ctrl_c, clean_up_on_signals};
pub use staged::{StagedFile, write_atomically};
pub use temporary::Temporary;

use std::borrow::Cow;

/// Text for a CSV cell. What a spreadsheet would run as a formula gets an apostrophe in front.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}
