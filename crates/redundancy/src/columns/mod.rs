//! The columns of the results, from which JSON, CSV, the command's tables, Python's rows and the
//! editor's list are made.
//!
//! ```
//! use redundancy::columns::{self, Output};
//!
//! for column in columns::shown_in(Output::Csv, &columns::LOSSES) {
//!     println!("{}: {}", column.name, column.meaning);
//! }
//! ```

mod column;
mod losses;
mod members;
mod pairs;
mod tables;

pub use column::{Cell, Column, Output, Unit, shown_in};
pub(crate) use losses::end_forces;
pub use losses::{ENVELOPE, LOSSES};
pub use members::{REDUNDANCY, UNDER_LOAD};
pub use pairs::PAIRS;
pub(crate) use tables::worst_among;
pub use tables::{Table, worst_losses};
