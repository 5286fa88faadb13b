//! The file that saving overwrites, and the check that nothing else has changed it.

use crate::Refusal;
use redundancy_io::{Content, Format, Input, ReadOptions};
use redundancy_model::Model;
use std::path::{Path, PathBuf};

/// A model file. It is judged by its content, since times can be kept, coarse or set back.
pub(crate) struct Original {
    path: PathBuf,
    /// What it held when we last read or wrote it.
    content: Model,
}

fn model_in(input: redundancy_io::Result<Input>) -> Option<Model> {
    let input = input.ok().filter(|input| input.format == Format::Json)?;
    if let Content::Model(model) = input.content { Some(model) } else { None }
}

impl Original {
    /// The file is taken to hold this model, as reading gives it.
    pub fn new(path: PathBuf, content: Model) -> Self {
        Self { path, content }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_unchanged(&self) -> bool {
        let present = model_in(redundancy_io::read(&self.path, &ReadOptions::default()));
        present.as_ref() == Some(&self.content)
    }

    pub fn overwrite(&mut self, model: Model) -> Result<(), Refusal> {
        if !self.is_unchanged() {
            return Err("something else has changed the file since it was opened: download the model instead".into());
        }
        let mut bytes = Vec::new();
        redundancy_io::write_model(&mut bytes, &model)?;
        redundancy_io::write_atomically(&self.path, |out| out.write_all(&bytes))
            .map_err(|error| format!("the model was not saved: {error}. Download it instead"))?;
        // A tolerance may join nodes when the file is read again.
        let read_again = redundancy_io::parse(&self.path, bytes, &ReadOptions::default());
        self.content = model_in(read_again).unwrap_or(model);
        Ok(())
    }
}
