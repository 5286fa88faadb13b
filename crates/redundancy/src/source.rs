//! A model or bare matrices that have been read and checked, and are not analysed yet.

use crate::error::{Error, Result};
use redundancy_core::System;
use redundancy_io::{Checked, EditFile, Format, ReadOptions};
use redundancy_model::{Edit, Hint, Model, Structure, Warning};
use std::path::{Path, PathBuf};

/// A model or bare matrices that have been read and checked. [`Source::analyse`] is the next step.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) path: Option<PathBuf>,
    format: Format,
    pub(crate) content: Checked,
    pub(crate) reader_warnings: Vec<Warning>,
}

/// A way of reading a file that its author probably meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Suggestion {
    /// What speaks for it.
    pub reason: String,
    /// The option for it.
    pub hint: Hint,
}

/// For text that a program has made. Its user has never seen it, so a line in it would not help.
fn without_place(error: redundancy_io::Error) -> Error {
    Error::input(error.message)
}

pub(crate) fn no_members() -> Error {
    Error::input("this needs nodes and members, and a bare matrix has none")
}

/// The edits in the text of an edit file that a program has made. Errors name no line.
#[doc(hidden)]
pub fn edits_from_json(text: impl Into<Vec<u8>>) -> Result<Vec<Edit>> {
    Ok(EditFile::parse("edit", text.into()).map_err(without_place)?.edits().to_vec())
}

impl Source {
    /// Reads a file in any format. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let mut reader_warnings = Vec::new();
        let (format, content) = redundancy_io::parse_checked(
            path,
            redundancy_io::load(path)?,
            options,
            &mut reader_warnings,
        )?;
        Ok(Self { path: Some(path.into()), format, content, reader_warnings })
    }

    /// The same for bytes at hand. `path` names them in messages and titles.
    pub fn parse(path: impl AsRef<Path>, bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let mut reader_warnings = Vec::new();
        let (format, content) =
            redundancy_io::parse_checked(path, bytes, options, &mut reader_warnings)?;
        Ok(Self { path: Some(path.into()), format, content, reader_warnings })
    }

    /// Checks a model that a program has built.
    pub fn of_model(model: Model) -> Result<Self> {
        let content = Checked::Structure(Box::new(Structure::new(model)?));
        Ok(Self { path: None, format: Format::Json, content, reader_warnings: Vec::new() })
    }

    /// Reads the text of a model file that a program has made. Errors name no line.
    #[doc(hidden)]
    pub fn from_json(text: impl Into<Vec<u8>>) -> Result<Self> {
        let mut options = ReadOptions::default();
        options.format = Some(Format::Json);
        let source = Self::parse("model", text.into(), &options);
        Ok(Self { path: None, ..source.map_err(|error| Error::input(error.message()))? })
    }

    /// Under another name, for titles and messages.
    #[doc(hidden)]
    pub fn named(self, path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    /// The format that it was in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether it has nodes and members, and is not a bare matrix.
    #[doc(hidden)]
    pub fn is_model(&self) -> bool {
        self.structure().is_some()
    }

    /// Fails for a bare matrix.
    #[doc(hidden)]
    pub fn require_model(&self) -> Result<()> {
        if self.is_model() { Ok(()) } else { Err(no_members().in_file(self.path.as_deref())) }
    }

    fn structure(&self) -> Option<&Structure> {
        match &self.content {
            Checked::Structure(structure) => Some(structure),
            Checked::Matrices(_) => None,
        }
    }

    /// The nodes and members. This fails for a bare matrix.
    pub fn model(&self) -> Result<Model> {
        let structure =
            self.structure().ok_or_else(|| no_members().in_file(self.path.as_deref()))?;
        Ok(structure.to_model())
    }

    /// The compatibility matrix A and the stiffnesses C.
    pub fn system(&self) -> Result<System> {
        match &self.content {
            Checked::Structure(structure) => {
                structure.system().map_err(|error| Error::from(error).in_file(self.path.as_deref()))
            }
            Checked::Matrices(system) => Ok(system.clone()),
        }
    }

    /// What the reader has ignored or assumed, and which nodes the tolerance has joined. The model
    /// itself no longer shows those things.
    pub fn reading_warnings(&self) -> Vec<Warning> {
        let joined = self.structure().and_then(Structure::join_warning);
        self.reader_warnings.iter().cloned().chain(joined).collect()
    }

    /// What looks like a slip in the model, such as a gap. That is often why an analysis fails.
    pub fn model_warnings(&self) -> &[Warning] {
        self.structure().map_or(&[], Structure::warnings)
    }

    /// Options of reading that probably apply.
    #[doc(hidden)]
    pub fn suggestions(&self) -> Vec<Suggestion> {
        let readings = self.structure().map(Structure::likely_readings).unwrap_or_default();
        let suggestion = |(reading, reason)| Suggestion {
            reason: format!("{reason}, which adds modes of redundancy 1"),
            hint: if reading == "truss" { Hint::AsTruss } else { Hint::AsPlane },
        };
        readings.into_iter().map(suggestion).collect()
    }
}
