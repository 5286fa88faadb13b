//! Where a model comes from. The one that it replaces stays in its journal, if it is unsaved.

use super::Session;
use crate::document::{Document, Opened};
use crate::journal::Journal;
use crate::leftover::Leftover;
use crate::original::Original;
use crate::refusal::Refusal;
use crate::remedies;
use crate::reply::Reply;
use redundancy::{Model, ReadOptions, Section, Source, Units, examples};

const CHANGED_MEANWHILE: &str = "The file does not hold the model that this work started from, so \
    saving will not overwrite it. Download the recovered model to keep it.";

fn opened(name: &str, source: Source) -> Opened {
    Opened { name: name.into(), source, file: None, allows_mechanisms: false }
}

/// The file of the `former` document, if the work began on it and it still holds what the work last
/// saw there. Saving may only reach the file that this process was asked to open.
fn original_of(
    leftover: &Leftover,
    document: &Document,
    former: Option<&Document>,
) -> Option<Original> {
    let path = former?.original.as_ref()?.path();
    if !leftover.is_of(path) {
        return None;
    }
    let mut edits = Vec::new();
    for step in &leftover.history.saved_steps {
        edits.extend(remedies::parse_edits(&step.edits).ok()?);
    }
    let saved = Source::of_model(document.analysis().model_after(&edits).ok()?).ok()?;
    Some(Original::new(path.into(), saved.model().ok()?)).filter(Original::is_unchanged)
}

impl Session {
    /// `prepare` sees the new document, and may still refuse it.
    fn replace<E: From<redundancy::Error>>(
        &self,
        opened: Opened,
        prepare: impl FnOnce(&mut Document, Option<&Document>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.write(|state| {
            let mut document = Document::new(opened, self.settings(), Journal::new(&self.folder))?;
            prepare(&mut document, state.document.as_ref())?;
            state.revision += 1;
            state.document = Some(document);
            state.opened_at = state.revision;
            self.designer.abandon();
            self.notifier.notify();
            Ok(())
        })
    }

    pub fn open(&self, opened: Opened) -> redundancy::Result<()> {
        self.replace(opened, |_, _| Ok(()))
    }

    fn open_model(&self, name: &str, model: Model) -> Result<Reply, Refusal> {
        Ok(self.open(opened(name, Source::of_model(model)?)).map(|()| Reply::default())?)
    }

    pub(super) fn open_example(&self, name: &str) -> Result<Reply, Refusal> {
        self.open_model(name, examples::by_name(name).ok_or("there is no such example")?)
    }

    /// With one section to start from.
    pub(super) fn open_blank(&self, dimension: u8) -> Result<Reply, Refusal> {
        let steel = Section::of_steel("IPE 300".parse()?, "S235".parse()?);
        let model = if dimension == 2 { Model::plane() } else { Model::space() };
        self.open_model("untitled", model.with_units(Units::KN_M).section("steel", steel))
    }

    /// The name is only shown. No file of that name, or of any that the bytes hold, is opened.
    pub fn open_sent(
        &self,
        name: &str,
        frame_only: bool,
        bytes: Vec<u8>,
    ) -> Result<Reply, Refusal> {
        let name: String =
            name.rsplit(['/', '\\']).take(1).flat_map(str::chars).take(200).collect();
        let mut options = ReadOptions::default();
        options.self_contained = true;
        options.frame_only = frame_only;
        self.open(opened(&name, Source::parse(&name, bytes, &options)?))?;
        Ok(Reply::default())
    }

    pub(super) fn recover(&self, id: &str) -> Result<Reply, Refusal> {
        let leftover = Leftover::find(&self.folder, id)?;
        let mut is_kept = false;
        let mut answer = Reply::default();
        self.replace::<Refusal>(
            opened(&leftover.name, Source::of_model(leftover.model()?)?),
            |document, former| {
                let former_file = former.and_then(|former| former.original.as_ref());
                if let Some(original) = original_of(&leftover, document, former) {
                    document.attach(original, &leftover.history.saved_steps);
                } else if former_file.is_some_and(|file| leftover.is_of(file.path())) {
                    answer.set("notice", CHANGED_MEANWHILE);
                }
                for step in &leftover.history.steps {
                    let edits = remedies::parse_edits(&step.edits)?;
                    let applied = document.try_edits(&edits)?;
                    document.keep(applied, step.label.clone(), edits, None);
                }
                document.allows_mechanisms |= document.project.engine().mechanisms() > 0;
                document.mark_unsaved();
                is_kept = document.journal.fault().is_none();
                Ok(())
            },
        )?;
        if is_kept && leftover.caution.is_none() {
            leftover.delete()?;
        }
        Ok(answer)
    }
}
