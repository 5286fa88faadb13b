//! Reads and writes models, edits and matrices. docs/formats.md lists what each reader takes.
//!
//! ```
//! use redundancy_io::{Content, ReadOptions, parse};
//!
//! let deck = "GRID,1,,0.,0.,0.,,123\nGRID,2,,4.,0.,0.\nCONROD,7,1,2,1,0.01\nMAT1,1,2.1+8\n";
//! let input = parse("rod.bdf", deck.as_bytes().to_vec(), &ReadOptions::default())?;
//! let Content::Model(model) = input.content else { unreachable!() };
//! assert_eq!(model.members[0].id.as_str(), "7");
//! # Ok::<(), redundancy_io::Error>(())
//! ```

mod building;
mod detect;
mod error;
mod frame3dd;
mod geometry;
mod json;
mod list;
mod matrix;
mod nastran;
mod saf;
mod sap2000;
mod text;

pub use detect::{Format, misleading_name};
pub use error::{Error, Result};
pub use json::{EditFile, MAX_NESTING, edit_schema, model_schema, write_edits, write_model};
pub use list::List;
pub use matrix::{MatrixFormat, write_compatibility, write_redundancy, write_stiffness};
pub use text::{MAX_FILE_BYTES, load};

use redundancy_core::System;
use redundancy_model::{Hint, Model, Structure, Warning};
use std::path::{Path, PathBuf};

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be found from the content.
    pub format: Option<Format>,
    /// The Nastran subcase whose supports apply. By default it is the first.
    pub subcase: Option<u64>,
    /// A load case that will be asked for. Without a `subcase`, a Nastran deck takes its supports.
    pub load_case: Option<String>,
    /// The file that holds C, where the main one holds A.
    pub stiffness: Option<PathBuf>,
    /// How far the coordinates can be trusted. It replaces the file's own [`Model::tolerance`].
    pub tolerance: Option<f64>,
    /// Reads every member as a bar, by [`Model::into_truss`].
    pub as_truss: bool,
    /// Reads the structure as a plane one, by [`Model::into_plane`].
    pub as_plane: bool,
    /// Leaves out the slabs and walls of a SAF or SAP2000 model, as [`Model::frame_only`] then says.
    pub frame_only: bool,
    /// Opens no file that the content names, as for bytes that someone else has sent.
    pub self_contained: bool,
}

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Content {
    /// A structure, which has passed [`Model::validate`].
    Model(Model),
    /// Bare A and C.
    Matrices(System),
}

/// A file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The structure or matrices.
    pub content: Content,
    /// The format that it was in.
    pub format: Format,
    /// What the reader has assumed or left out.
    pub warnings: Vec<Warning>,
}

/// A file's content in the form that spares an analysis from checking it again.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Checked {
    /// Nodes and members.
    Structure(Box<Structure>),
    /// Bare A and C.
    Matrices(System),
}

/// Reads a file in any format. The path `-` is standard input.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    parse(&path, text::load(path.as_ref())?, options)
}

/// As [`read`], for bytes at hand. `path` names them in messages, and is where INCLUDEs start from.
pub fn parse(path: impl AsRef<Path>, bytes: Vec<u8>, options: &ReadOptions) -> Result<Input> {
    let mut warnings = Vec::new();
    let (format, checked) = parse_checked(path.as_ref(), bytes, options, &mut warnings)?;
    let content = match checked {
        Checked::Structure(structure) => {
            // The model no longer shows what was joined.
            warnings.extend(structure.join_warning());
            Content::Model(structure.to_model())
        }
        Checked::Matrices(system) => Content::Matrices(system),
    };
    Ok(Input { content, format, warnings })
}

/// As [`read_checked`], for bytes at hand.
#[doc(hidden)]
pub fn parse_checked(
    path: &Path,
    bytes: Vec<u8>,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<(Format, Checked)> {
    let matrices = |entries| matrix::system(entries, path, options).map(Checked::Matrices);
    let structure = |structure| Checked::Structure(Box::new(structure));
    let (format, content) = match detect::binary_format(path, &bytes, options.format)? {
        Some(Format::Npy) => (Format::Npy, matrices(matrix::read_npy(path, &bytes)?)?),
        Some(Format::Npz) => (Format::Npz, matrices(matrix::read_npz(path, &bytes)?)?),
        Some(format) => (format, structure(saf::read(path, &bytes, options, warnings)?)),
        None => {
            let text = text::Text::decode(path, bytes)?;
            let format = detect::text_format(&text, options.format)?;
            let content = match format {
                Format::Json => structure(json::read_model(text, options.tolerance)?),
                Format::Explorer => {
                    structure(json::explorer::read(text, options.tolerance, warnings)?)
                }
                Format::Nastran if options.frame_only => {
                    let message = "this is a Nastran deck, and only SAF and SAP2000 models can be read as their frame only";
                    return Err(Error::in_file(path, message).with_hint(Hint::FrameOnly));
                }
                Format::Nastran => structure(nastran::read(text, options, warnings)?),
                Format::Frame3dd => structure(frame3dd::read(&text, options.tolerance, warnings)?),
                Format::Sap2000 => structure(sap2000::read(text, options, warnings)?),
                Format::MatrixMarket | Format::Npy | Format::Npz | Format::Saf => {
                    matrices(matrix::read_market(&text)?)?
                }
            };
            (format, content)
        }
    };
    if options.subcase.is_some() && format != Format::Nastran {
        let message = "this is no Nastran deck, so it has no subcase to choose";
        return Err(Error::in_file(path, message).with_hint(Hint::Subcase));
    }
    if options.tolerance.is_some() && matches!(content, Checked::Matrices(_)) {
        let message = "a bare matrix has no coordinates, so it takes no tolerance";
        return Err(Error::in_file(path, message).with_hint(Hint::Tolerance(None)));
    }
    Ok((format, reinterpret(content, path, options)?))
}

fn reinterpret(content: Checked, path: &Path, options: &ReadOptions) -> Result<Checked> {
    if !(options.as_truss || options.as_plane) {
        return Ok(content);
    }
    let Checked::Structure(structure) = content else {
        let message = "a bare matrix has no nodes and members to read as a truss or in a plane";
        let hint = if options.as_truss { Hint::AsTruss } else { Hint::AsPlane };
        return Err(Error::in_file(path, message).with_hint(hint));
    };
    let changed = structure.changed(|model| {
        let model = if options.as_truss { model.into_truss() } else { model };
        if options.as_plane { model.into_plane() } else { Ok(model) }
    });
    Ok(Checked::Structure(Box::new(changed.map_err(|error| Error::in_file(path, error))?)))
}

/// The position in a model's list, such as `members`, of the item that its error is about.
fn item_at_fault(error: &redundancy_model::Error, list: &str) -> Option<usize> {
    let redundancy_model::Error::Invalid { pointer, .. } = error else { return None };
    pointer.strip_prefix(&format!("/{list}/"))?.split('/').next()?.parse().ok()
}

/// A distance along a member as a share of its length. Files round the length itself.
fn share_of(distance: f64, length: f64) -> f64 {
    let share = distance / length;
    if (1.0..1.001).contains(&share) { 1.0 } else { share }
}
