//! Pictures of structures, as SVG, PNG and PDF. No system font or library is needed.
//!
//! ```
//! use redundancy_faer::Faer;
//! use redundancy_model::{Analysis, examples};
//!
//! let analysis = Analysis::new(examples::frame_a(), Faer::default())?;
//! let picture = redundancy_plot::structure(&analysis.model(), Some(&analysis.report()?), "Frame A");
//! assert!(picture.svg().contains("Frame A"));
//! # Ok::<(), redundancy_model::Error>(())
//! ```

mod diagram;
mod page;
mod quantity;
mod scale;
mod shading;
mod shape;
mod sheet;
mod structure;
mod supports;
mod symbols;

pub use diagram::{Ribbon, ribbons};
pub use page::View;
pub use quantity::Quantity;
pub use redundancy_charts::{Error, Picture};
pub use scale::ColourScale;
pub use shape::buckled_lines;
pub use structure::{Callout, Drawing, structure};
