//! An edit as a program makes it: by member, through `Analysis`.

use super::clock::timed;
use super::verify;
use crate::op::Op;
use crate::protocol::Sample;
use fastrand::Rng;
use redundancy_core::{Method, Mode, Solver};
use redundancy_model::{Analysis, Edit, Id, Member, Model, Result};

pub(super) struct Members {
    analysis: Analysis,
    members: Vec<Member>,
    modes: Vec<Mode>,
    spare_id: Id,
    rng: Rng,
}

impl Members {
    pub(crate) fn new(model: Model, solver: Solver) -> Result<Self> {
        let members = model.members.clone();
        if members.is_empty() {
            return Err(redundancy_core::Error::Shape("the model has no bar or beam".into()).into());
        }
        let longest = members.iter().map(|member| member.id.as_str()).max_by_key(|id| id.len());
        let spare_id = format!("{}'", longest.unwrap_or_default()).into();
        let analysis = Analysis::new(model, solver)?;
        let modes = analysis.engine().system().iter().collect();
        Ok(Self { analysis, members, modes, spare_id, rng: Rng::with_seed(1) })
    }

    /// Doubles a random member and reads every member's redundancy, once to warm up and once timed.
    pub(crate) fn turn(&mut self, op: Op) -> Result<Sample> {
        self.double()?;
        self.analysis.undo()?;
        let (original, method, seconds) = self.double()?;
        let size = self.modes.len();
        let own = self.analysis.modes_of(&self.spare_id)?;
        self.modes.extend_from_within(self.analysis.modes_of(original)?);
        // The copy stands before the springs.
        self.modes[own.start..].rotate_right(own.len());
        let error = verify::engine(self.analysis.engine(), &self.modes, &mut self.rng)?;
        self.modes[own.start..].rotate_left(own.len());
        self.modes.truncate(size);
        self.analysis.undo()?;
        let recomputed = usize::from(method == Method::Recompute);
        Ok(Sample { recomputed, ..Sample::new(op, seconds, error) })
    }

    fn double(&mut self) -> Result<(Id, Method, f64)> {
        let mut copy = self.members[self.rng.usize(..self.members.len())].clone();
        let original = std::mem::replace(&mut copy.id, self.spare_id.clone());
        let (outcome, seconds) = timed(|| {
            let outcome = self.analysis.apply(&Edit::add([copy]));
            std::hint::black_box(self.analysis.redundancies());
            outcome
        });
        Ok((original, outcome?.method, seconds))
    }
}
