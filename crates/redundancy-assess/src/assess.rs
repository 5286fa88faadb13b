//! The questions about loads and losses that an analysis answers.

use crate::loss::{self, Damaged, LossOptions, Losses};
use crate::pairs::{self, MemberPair, Pairs};
use crate::response::Response;
use redundancy_model::mechanics::runs::Runs;
use redundancy_model::mechanics::wholes::{Whole, wholes};
use redundancy_model::{Analysis, Id, Result};

/// What an [`Analysis`] says under load. None of these changes it.
pub trait Assess {
    /// The structure with all its members, as a value that can lose some.
    fn intact(&self) -> Result<Damaged<'_>>;

    /// The structure without a member, or after any other loss that has this name in [`Assess::losses`].
    /// The `options` give the impact and the rule for loads.
    fn without(&self, loss: impl Into<Id>, options: &LossOptions) -> Result<Damaged<'_>>;

    /// Takes out each member and each scenario in turn, and checks what is left.
    ///
    /// A loss takes one solve for each pattern of loads, and some dozens if it needs a buckling factor.
    fn losses(&self, options: &LossOptions) -> Result<Losses>;

    /// Looks at the loss of every two members. Under the load cases of the `options`, it also checks
    /// what is left without each member and its backup.
    fn pairs(&self, options: &LossOptions) -> Result<Pairs>;

    /// One member's row of [`Assess::pairs`]. A piece stands for its whole member.
    fn backup(&self, member: impl Into<Id>) -> Result<MemberPair>;

    /// The physical members, and then the runs of beams that are part of none, each with its pieces.
    fn whole_members(&self) -> Vec<(Id, Vec<Id>)>;

    /// Whether this is the name of a member, a spring, a whole member or a scenario.
    #[doc(hidden)]
    fn can_lose(&self, name: &Id) -> bool;

    /// Displacements, reactions, end forces and the checks under a load case.
    fn solve(&self, case: impl Into<Id>) -> Result<Response> {
        self.intact()?.solve(case)
    }
}

impl Assess for Analysis {
    fn intact(&self) -> Result<Damaged<'_>> {
        Damaged::intact(self.assembly(), LossOptions::default())
    }

    fn without(&self, loss: impl Into<Id>, options: &LossOptions) -> Result<Damaged<'_>> {
        Damaged::intact(self.assembly(), options.clone())?.without(loss)
    }

    fn losses(&self, options: &LossOptions) -> Result<Losses> {
        loss::losses(self.assembly(), options)
    }

    fn pairs(&self, options: &LossOptions) -> Result<Pairs> {
        pairs::of_all(self.assembly(), options)
    }

    fn backup(&self, member: impl Into<Id>) -> Result<MemberPair> {
        pairs::of_one(self.assembly(), &member.into())
    }

    fn whole_members(&self) -> Vec<(Id, Vec<Id>)> {
        let structure = &self.assembly().structure;
        let pieces = |whole: Whole| {
            (whole.id, whole.damage.keys(structure).map(|key| structure.id(key).clone()).collect())
        };
        wholes(structure, &Runs::new(structure)).into_iter().map(pieces).collect()
    }

    fn can_lose(&self, name: &Id) -> bool {
        self.contains(name)
            || self.assembly().structure.scenarios.get(name).is_some()
            || self.whole_members().iter().any(|whole| whole.0 == *name)
    }
}
