//! Restates a solution in nodes and members, with the checks of each member.

use super::undefined::{is_undefined, undetermined_motions};
use super::{EndForces, MemberResponse, NodeResponse, Response};
use super::{Found, Limits};
use crate::checks::Values;
use crate::checks::{Check, Checks, Measure, Swing, Unchecked};
use crate::checks::{States, WorkedCheck};
use crate::stability::Stability;
use crate::statics::equilibrium::{Solution, Statics};
use crate::statics::one_way::NO_FORCE;
use redundancy_model::loading::Loading;
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::joints::Reduced;
use redundancy_model::wording::some_of;
use redundancy_model::{Direction, Id, Kind, Notation, Warning, WarningKind};

/// A solution, with all that it is of.
pub(crate) struct Loaded<'a> {
    pub statics: &'a Statics<'a>,
    pub checks: &'a Checks<'a>,
    pub loading: &'a Loading,
    pub solution: &'a Solution,
    pub damage: &'a Damage,
    /// The directions that go with the damage.
    pub reduced: &'a [Reduced],
    pub swing: Swing<'a>,
    pub stability: Stability,
    pub limits: Limits,
}

impl Loaded<'_> {
    /// It leaves out the lost members.
    pub(crate) fn response(&self) -> Response {
        let Self { statics, checks, loading, damage, .. } = *self;
        let assembly = statics.assembly;
        let left = (0..assembly.structure.order.len()).filter(|&position| !damage.loses(position));
        let mut found = Found::default();
        let mut members = Vec::new();
        let mut unverified = Vec::new();
        for position in left {
            let values = (position < checks.members.len()).then(|| self.values(position));
            if let Some(values) = &values {
                found.check_member(values, position, 0);
                unverified.extend(values.is_unverified().then_some(position));
            }
            members.push(self.member(position, values));
        }
        found.check_nodes(&self.solution.state, 0);
        found.add_stability(&self.stability, 0);
        let extremes = found.extremes(checks, |_| &loading.name, self.limits, self.swing.lengths);
        let deflection = extremes.deflection.as_ref().map_or(0.0, |peak| peak.value);
        let mut unchecked = checks.unchecked(unverified.into_iter(), [loading].into_iter());
        if assembly.engine.mechanisms() > 0 {
            unchecked.push(Unchecked::altogether(Check::Instability));
        }
        let own =
            [assembly.structure.suspect_units(), self.shared_reactions(), free_motions(assembly)];
        let structure = &assembly.structure;
        let is_bar = |&key: &usize| structure.member(key).is_some_and(|one| one.kind == Kind::Bar);
        Response {
            case: loading.name.clone(),
            nodes: self.nodes(),
            imbalance: self.solution.imbalance,
            deflection,
            deflection_in: extremes.deflection.as_ref().map(|peak| peak.place.clone()),
            notation: self.notation(deflection),
            buckling_factor: self.stability.factor,
            no_equilibrium: self.stability.has_no_equilibrium,
            unchecked,
            warnings: loading.warnings.iter().cloned().chain(own.into_iter().flatten()).collect(),
            members,
            extremes,
            dimension: structure.dimension,
            has_bars: structure.members().iter().any(is_bar),
        }
    }

    pub(crate) fn work_out(&self, check: Check, member: &Id) -> Option<WorkedCheck> {
        let Self { checks, loading, solution, swing, stability, .. } = self;
        let structure = checks.structure;
        let position = structure.members().iter().position(|&key| structure.id(key) == member)?;
        let states =
            States { state: &solution.state, swing, second_order: &stability.second_order };
        checks.work_out(check, position, loading, states, self.notation(0.0))
    }

    fn values(&self, position: usize) -> Values {
        let second_order = &self.stability.second_order;
        self.checks.values(position, self.loading, &self.solution.state, &self.swing, second_order)
    }

    pub(super) fn notation(&self, deflection: f64) -> Notation {
        self.statics.assembly.structure.notation(self.solution.size, deflection)
    }

    fn nodes(&self) -> Vec<NodeResponse> {
        let Solution { state, balance, .. } = self.solution;
        let structure = &self.statics.assembly.structure;
        let undetermined = undetermined_motions(self.statics.assembly, self.reduced);
        let node = |(node, id): (usize, &Id)| {
            let support = structure.support_of(node).filter(|_| !self.damage.freed.contains(&node));
            let reaction = support.map(|_| {
                let free = structure.unsupported(node);
                self.listed([0, 1].map(|part| free[part].outside(balance[node][part])))
            });
            let directions = Direction::ALL.into_iter().zip(is_undefined(undetermined[node]));
            NodeResponse {
                id: id.clone(),
                displacement: self.listed(state.motions[node]),
                undefined: directions
                    .filter_map(|(direction, is_so)| is_so.then_some(direction))
                    .collect(),
                reaction,
            }
        };
        structure.nodes.keys().enumerate().map(node).collect()
    }

    fn listed(&self, six: Six) -> Vec<f64> {
        let values = Direction::ALL.into_iter().zip(six.as_flattened());
        let kept =
            values.filter(|entry| entry.0.exists_in(self.statics.assembly.structure.dimension));
        kept.map(|entry| entry.1 + 0.0).collect()
    }

    /// A spring has no `values`.
    fn member(&self, position: usize, values: Option<Values>) -> MemberResponse {
        let Self { statics, loading, solution, .. } = *self;
        let structure = &statics.assembly.structure;
        let key = structure.order[position];
        let axes = structure.axes(key);
        let mut ends = statics
            .mode_actions(key, &solution.state)
            .map(|six| six.map(|vector| vector::in_axes(&axes, vector)));
        let mut response = MemberResponse {
            id: structure.id(key).clone(),
            end_forces: None,
            spring_forces: None,
            stress: None,
            utilisation: None,
            utilisations: Default::default(),
            unverified: false,
            deflection: None,
            slack: None,
        };
        let Some((diagram, values)) = loading.diagrams.get(position).zip(values) else {
            response.spring_forces = Some(self.listed(ends[1]));
            return response;
        };
        let own = diagram.iter().flat_map(|diagram| diagram.ends.as_flattened());
        for (sum, own) in ends.as_flattened_mut().iter_mut().zip(own) {
            vector::add(sum, 1.0, *own);
        }
        let [start, end] = ends.map(|six| self.listed(six));
        response.end_forces = Some(EndForces { start, end });

        response.stress = values.get(Measure::STRESS);
        response.utilisations =
            std::array::from_fn(|index| values.get(Measure::utilisation(index)));
        response.utilisation = response.utilisation_in(Check::Stress);
        response.unverified =
            values.is_unverified() || loading.weightless.binary_search(&position).is_ok();
        response.deflection = values.get(Measure::DEFLECTION);
        if let Some(index) = statics.one_way.at(position) {
            let force = solution.state.forces[statics.one_way.bars[index].mode];
            response.slack = Some(force.abs() <= NO_FORCE * solution.size);
        }
        response
    }

    fn shared_reactions(&self) -> Option<Warning> {
        let structure = &self.statics.assembly.structure;
        let conditions = structure.constraints().conditions.iter().flatten();
        let mut warning = Warning::new(WarningKind::Assumed, "")
            .at_nodes(conditions.map(|term| structure.node_id(term.node)));
        warning.message = format!(
            "rigid links join supports that hold the same motion, at node {}. Only the sum of their \
             reactions is determined",
            some_of(warning.nodes.iter().map(|id| format!("{id:?}")))
        );
        (!warning.nodes.is_empty()).then_some(warning)
    }
}

pub(crate) fn free_motions(assembly: &Assembly) -> Option<Warning> {
    let message =
        "the loads leave the mechanisms at rest, and the displacements are one choice of many";
    (assembly.engine.mechanisms() > 0).then(|| Warning::new(WarningKind::Assumed, message))
}
