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

mod detect;
mod error;
mod frame3dd;
mod json;
mod matrix;
mod nastran;
mod output;
mod text;

pub use detect::Format;
pub use error::{Error, Result};
pub use json::{EditFile, MAX_NESTING, edit_schema, model_schema, write_model};
pub use matrix::{MatrixFormat, write_compatibility, write_redundancy, write_stiffness};
pub use output::{StagedFile, csv_text, write_atomically};
pub use text::MAX_FILE_BYTES;

use redundancy_core::System;
use redundancy_model::Model;
use std::path::{Path, PathBuf};

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be found from the content.
    pub format: Option<Format>,
    /// The Nastran subcase whose supports apply. By default it is the first.
    pub subcase: Option<u64>,
    /// The file that holds C, where the main one holds A.
    pub stiffness: Option<PathBuf>,
}

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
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
    /// What the reader ignored or assumed.
    pub warnings: Vec<String>,
}

/// Reads a file in any format. The path `-` is standard input.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    parse(&path, text::load(path.as_ref())?, options)
}

/// As [`read`], for bytes at hand. `path` names them in messages, and is where INCLUDEs start from.
pub fn parse(path: impl AsRef<Path>, bytes: Vec<u8>, options: &ReadOptions) -> Result<Input> {
    let path = path.as_ref();
    let mut warnings = Vec::new();
    let (format, content) = if options.format == Some(Format::Npy)
        || bytes.starts_with(matrix::NPY_MAGIC)
    {
        (Format::Npy, matrix::system(matrix::read_npy(path, &bytes)?, path, options)?)
    } else {
        let text = text::Text::decode(path, bytes)?;
        let format = options.format.map_or_else(|| detect::format(&text), Ok)?;
        let content = match format {
            Format::Json => Content::Model(json::read_model(text)?),
            Format::Nastran => Content::Model(nastran::read(text, options.subcase, &mut warnings)?),
            Format::Frame3dd => Content::Model(frame3dd::read(&text, &mut warnings)?),
            _ => matrix::system(matrix::read_market(&text)?, path, options)?,
        };
        (format, content)
    };
    if options.subcase.is_some() && format != Format::Nastran {
        return Err(Error::in_file(path, "--subcase applies to Nastran decks, and this is none"));
    }
    Ok(Input { content, format, warnings })
}

/// The position of the member that a model's error is about.
fn member_at_fault(error: &redundancy_model::Error) -> Option<usize> {
    let redundancy_model::Error::Invalid { pointer, .. } = error else { return None };
    pointer.strip_prefix("/members/")?.split('/').next()?.parse().ok()
}

/// A text file's content, decoded as for every other reader.
#[doc(hidden)]
pub fn read_text(path: &Path) -> Result<String> {
    let text = text::Text::decode(path, text::load(path)?)?;
    text.require_unicode().map(|()| text.content)
}
