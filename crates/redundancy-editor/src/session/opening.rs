//! Where a model comes from. The one that it replaces stays in its journal, if it is unsaved.

use super::{Session, State};
use crate::document::{Document, Opened};
use crate::journal::Journal;
use crate::leftover::Leftover;
use crate::original::Original;
use crate::refusal::Refusal;
use crate::reply::Reply;
use redundancy::{Model, ReadOptions, Section, Source, Units, examples};
use std::sync::PoisonError;

const CHANGED_MEANWHILE: &str = "The file does not hold the model that this work started from, so \
    saving will not overwrite it. Download the recovered model to keep it.";

fn opened(name: &str, source: Source) -> Opened {
    Opened { name: name.into(), source, file: None, may_overwrite: false, allows_mechanisms: false }
}

impl Session {
    fn document_of(&self, opened: Opened) -> redundancy::Result<Document> {
        Document::new(opened, self.settings(), Journal::new(&self.folder))
    }

    fn replace(&self, state: &mut State, document: Document) {
        state.revision += 1;
        state.document = Some(document);
        state.opened_at = state.revision;
        self.designer.abandon();
        self.notifier.notify();
    }

    pub(crate) fn open(&self, opened: Opened) -> redundancy::Result<()> {
        self.write(|state| self.document_of(opened).map(|document| self.replace(state, document)))
    }

    pub(super) fn leftovers(&self) -> Reply {
        let state = self.state.read().unwrap_or_else(PoisonError::into_inner);
        Reply {
            leftovers: Some(Leftover::all_beside(&self.folder, state.document.as_ref())),
            ..Reply::default()
        }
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
    pub(crate) fn open_sent(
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
        let source = Source::of_model(leftover.model()?)?;
        self.write(|state| {
            // Saving may only reach the file that this process was asked to open, and only if that
            // still holds what the work last saw there.
            let with_file = state.document.as_ref().filter(|former| former.original.is_some());
            let home = with_file.filter(|former| {
                former.original.as_ref().is_some_and(Original::is_unchanged)
                    && leftover.is_saved_in(former)
            });
            let name = home.map_or(&leftover.name, |former| &former.name);
            let mut document = self.document_of(opened(name, source))?;
            document.recover(&leftover.history)?;
            if let Some(former) = home {
                document.take_file_of(former);
            } else if with_file.is_some_and(|former| leftover.is_on_file_of(former)) {
                answer.notice = Some(CHANGED_MEANWHILE.into());
            }
            is_kept = document.journal.fault().is_none();
            self.replace(state, document);
            Ok::<_, Refusal>(())
        })?;
        if is_kept && leftover.caution.is_none() {
            leftover.delete()?;
        }
        Ok(answer)
    }
}
