//! Where a model comes from. The one that it replaces stays in its journal, if it is unsaved.

use super::Session;
use crate::document::{Document, Opened};
use crate::frame::Frame;
use crate::journal::Journal;
use crate::leftover::Leftover;
use crate::original::Original;
use crate::{Refusal, remedies};
use redundancy_io::{Checked, ReadOptions};
use redundancy_model::{Model, Section, Structure, examples};

/// The engine is chosen for a sitting of about this many edits.
const EDITS: usize = 200;
const CHANGED_MEANWHILE: &str = "The file does not hold the model that this work started from, so \
    saving will not overwrite it. Download the recovered model to keep it.";

fn opened(name: &str, structure: Structure) -> Opened {
    Opened {
        name: name.into(),
        structure,
        file: None,
        warnings: Vec::new(),
        allows_mechanisms: false,
    }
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
    let saved = Structure::new(document.analysis.model_after(&edits).ok()?).ok()?;
    Some(Original::new(path.into(), saved.to_model())).filter(Original::is_unchanged)
}

impl Session {
    /// `prepare` sees the new document, and may still refuse it.
    fn replace<E: From<redundancy_model::Error>>(
        &self,
        opened: Opened,
        prepare: impl FnOnce(&mut Document, Option<&Document>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut choice = self.choice;
        choice.edits = EDITS;
        self.write(|state| {
            let mut document =
                Document::new(opened, choice, self.options(), Journal::new(&self.folder))?;
            prepare(&mut document, state.document.as_ref())?;
            state.revision += 1;
            (state.document, state.opened_at) = (Some(document), state.revision);
            self.designer.abandon();
            self.pulse.beat();
            Ok(())
        })
    }

    pub fn open(&self, opened: Opened) -> redundancy_model::Result<()> {
        self.replace(opened, |_, _| Ok(()))
    }

    fn open_model(&self, name: &str, model: Model) -> Result<Frame, Refusal> {
        Ok(self.open(opened(name, Structure::new(model)?)).map(|()| Frame::default())?)
    }

    pub(super) fn open_example(&self, name: &str) -> Result<Frame, Refusal> {
        self.open_model(name, examples::by_name(name).ok_or("there is no such example")?)
    }

    /// With one section to start from, in kN and m: about an IPE 300 of S235.
    pub(super) fn open_blank(&self, dimension: u8) -> Result<Frame, Refusal> {
        let steel = Section::space_beam([2.1e8, 8.1e7], 5.4e-3, [6e-6, 8.4e-5], 2e-7);
        let steel = steel.with_moduli(8e-5, 5.6e-4).with_density(7.85).with_strength(2.35e5);
        self.open_model(
            "untitled",
            if dimension == 2 { Model::plane() } else { Model::space() }.section("steel", steel),
        )
    }

    /// The name is only shown. No file of that name, or of any that the bytes hold, is opened.
    pub fn open_sent(
        &self,
        name: &str,
        frame_only: bool,
        bytes: Vec<u8>,
    ) -> Result<Frame, Refusal> {
        let name: String =
            name.rsplit(['/', '\\']).take(1).flat_map(str::chars).take(200).collect();
        let (mut options, mut warnings) = (ReadOptions::default(), Vec::new());
        (options.self_contained, options.frame_only) = (true, frame_only);
        let (_, Checked::Structure(structure)) =
            redundancy_io::parse_checked(name.as_ref(), bytes, &options, &mut warnings)?
        else {
            return Err("a bare matrix has no nodes and members to show".into());
        };
        Ok(self
            .open(Opened { warnings, ..opened(&name, *structure) })
            .map(|()| Frame::default())?)
    }

    pub(super) fn recover(&self, id: &str) -> Result<Frame, Refusal> {
        let leftover = Leftover::find(&self.folder, id)?;
        let mut is_kept = false;
        let mut answer = Frame::default();
        self.replace::<Refusal>(
            opened(&leftover.name, Structure::new(leftover.model()?)?),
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
                document.allows_mechanisms |= document.analysis.engine().mechanisms() > 0;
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
