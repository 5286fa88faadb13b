//! What an analysis says under load, with all members and without one.

use super::Analysis;
use crate::description::{Id, Result};
use crate::editing::Edit;
use crate::loss::{LossOptions, Losses, Redistribution};
use crate::statics::Response;

impl Analysis {
    /// Displacements, reactions, end forces and stresses under a load case of the model. This takes
    /// a few solves and no factorisation, also after edits.
    ///
    /// ```
    /// use redundancy_faer::Faer;
    /// use redundancy_model::{Analysis, Load, LoadCase, examples};
    ///
    /// let wind = LoadCase::new([Load::on_node(3).force([2.0, 0.0])]);
    /// let analysis = Analysis::new(examples::intro_a().load_case("wind", wind), Faer::default())?;
    /// let response = analysis.solve("wind")?;
    /// let top = response.member(5).and_then(|member| member.end_forces.as_ref()).unwrap();
    /// assert!((top.tension() + 2.0).abs() < 1e-12);
    /// # Ok::<(), redundancy_model::Error>(())
    /// ```
    pub fn solve(&self, case: impl Into<Id>) -> Result<Response> {
        self.assembly.solve(&case.into())
    }

    /// The names of the model's load cases.
    pub fn load_cases(&self) -> Vec<Id> {
        self.assembly.structure.load_cases.0.keys().cloned().collect()
    }

    /// Takes out each member in turn, with its own loads, and finds the largest displacement, stress
    /// and utilisation that are left. This is a linear screening, without buckling or yielding.
    ///
    /// It takes one or two solves for each member and case, and the memory of a few dozen vectors.
    ///
    /// ```
    /// use redundancy_faer::Faer;
    /// use redundancy_model::{Analysis, Consequence, LossOptions, examples};
    ///
    /// let analysis = Analysis::new(examples::frame_a(), Faer::default())?;
    /// let losses = analysis.losses(&LossOptions::default().members(["column-A1", "column-B1"]))?;
    /// assert_eq!(losses.members[0].consequence, Consequence::Collapse);
    /// assert_eq!(losses.members[1].consequence, Consequence::Stands);
    /// # Ok::<(), redundancy_model::Error>(())
    /// ```
    pub fn losses(&self, options: &LossOptions) -> Result<Losses> {
        self.assembly.losses(options)
    }

    /// As [`Analysis::solve`], without one member and its own loads, and with the `impact` of
    /// [`LossOptions::impact`]. The analysis does not change.
    pub fn solve_without(
        &self,
        member: impl Into<Id>,
        case: impl Into<Id>,
        impact: f64,
    ) -> Result<Response> {
        self.assembly.solve_without(&member.into(), &case.into(), impact)
    }

    /// Follows one loss, under a load case if one is given. It fails as [`Analysis::remove`] would,
    /// and takes two updates, after which the analysis is as it was.
    pub fn redistribution(
        &mut self,
        member: impl Into<Id>,
        case: Option<&Id>,
        impact: f64,
    ) -> Result<Redistribution> {
        let id = member.into();
        self.modes_of(&id)?;
        let before = self.report()?;
        let after = self.while_edited(&Edit::remove([&id]), Self::report)?;
        let mut found = Redistribution::without_loads(id.clone(), &before.members, &after.members);
        if let Some(case) = case {
            found.add_forces(
                &self.solve(case)?.members,
                &self.solve_without(&id, case, impact)?.members,
            );
        }
        found.rank(case.is_some());
        Ok(found)
    }
}
