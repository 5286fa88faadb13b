//! The file that saving overwrites, and the check that nothing else has changed it.

use crate::refusal::Refusal;
use redundancy::files::{write_atomically, write_model};
use redundancy::{Format, Model, ReadOptions, Source};
use std::path::PathBuf;

/// A model file. It is judged by its content, since times can be kept, coarse or set back.
#[derive(Clone)]
pub(crate) struct Original {
    path: PathBuf,
    /// What it held when we last read or wrote it.
    content: Model,
}

fn model_in(source: redundancy::Result<Source>) -> Option<Model> {
    source.ok().filter(|source| source.format() == Format::Json)?.model().ok()
}

impl Original {
    /// The file is taken to hold this model, as reading gives it.
    pub(crate) fn new(path: PathBuf, content: Model) -> Self {
        Self { path, content }
    }

    pub(crate) fn content(&self) -> &Model {
        &self.content
    }

    pub(crate) fn is_unchanged(&self) -> bool {
        let present = model_in(Source::read(&self.path, &ReadOptions::default()));
        present.as_ref() == Some(&self.content)
    }

    pub(crate) fn overwrite(&mut self, model: Model) -> Result<(), Refusal> {
        if !self.is_unchanged() {
            return Err("something else has changed the file since it was opened: download the model instead".into());
        }
        let mut bytes = Vec::new();
        write_model(&mut bytes, &model)?;
        write_atomically(&self.path, |out| out.write_all(&bytes))
            .map_err(|error| format!("the model was not saved: {error}. Download it instead"))?;
        // A tolerance may join nodes when the file is read again.
        let read_again = Source::parse(&self.path, bytes, &ReadOptions::default());
        self.content = model_in(read_again).unwrap_or(model);
        Ok(())
    }
}
