//! Checks of a model's scenarios, and what is left of them after edits.

use super::structure::Structure;
use super::validate::missing;
use crate::description::named::in_pointer;
use crate::description::{Error, Id, Named, Result, Scenario, Warning, WarningKind};
use crate::wording::some_of;
use indexmap::IndexMap;

impl Structure {
    /// The positions of the pieces of each physical member.
    pub fn physical_members(&self) -> IndexMap<&Id, Vec<usize>> {
        let mut pieces = IndexMap::<_, Vec<_>>::new();
        for (position, &key) in self.members().iter().enumerate() {
            if let Some(name) = self.member(key).and_then(|member| member.piece_of.as_ref()) {
                pieces.entry(name).or_default().push(position);
            }
        }
        pieces
    }

    pub(super) fn check_scenarios(&mut self) -> Result<()> {
        if self.scenarios.is_empty() {
            return Ok(());
        }
        for scenario in self.scenarios.0.values_mut() {
            for node in &mut scenario.supports {
                *node = self.joins.kept(node).clone();
            }
        }
        let physical = self.physical_members();
        for (name, scenario) in self.scenarios.iter() {
            self.check_scenario(name, scenario, &physical)?;
        }
        Ok(())
    }

    pub(crate) fn check_scenario(
        &self,
        name: &Id,
        scenario: &Scenario,
        physical: &IndexMap<&Id, Vec<usize>>,
    ) -> Result<()> {
        self.check_what_is_named(name, scenario, physical)
            .map_err(|error| error.within(format_args!("/scenarios/{}", in_pointer(name))))
    }

    fn check_what_is_named(
        &self,
        name: &Id,
        scenario: &Scenario,
        physical: &IndexMap<&Id, Vec<usize>>,
    ) -> Result<()> {
        if scenario.is_empty() {
            let message =
                format!("scenario {name:?} loses nothing: give it `members` or `supports`");
            return Err(Error::invalid("", message));
        }
        for (index, id) in scenario.members.iter().enumerate() {
            if self.key(id).is_none() && !physical.contains_key(id) {
                let known =
                    self.order.iter().map(|&key| self.id(key)).chain(physical.keys().copied());
                let lead = format!("scenario {name:?} names member");
                return Err(missing(&format!("/members/{index}"), &lead, id, known));
            }
        }
        for (index, node) in scenario.supports.iter().enumerate() {
            let pointer = format!("/supports/{index}");
            self.require_node(&pointer, &format!("scenario {name:?} names node"), node)?;
            if !self.supports.contains_key(node) {
                let message =
                    format!("scenario {name:?} names node {node:?}, which has no support");
                return Err(Error::invalid(pointer, message));
            }
        }
        match &scenario.load {
            Some(case) if self.load_cases.get(case).is_none() => {
                let lead = format!("scenario {name:?} names the load case");
                Err(missing("/load", &lead, case, self.load_cases.0.keys()))
            }
            _ => Ok(()),
        }
    }

    /// The scenarios without the supports that edits have freed. One that has nothing left to lose is left out.
    pub fn current_scenarios(&self) -> Named<Scenario> {
        let mut scenarios = self.scenarios.clone();
        scenarios.0.retain(|_, scenario| {
            scenario.supports.retain(|node| self.supports.contains_key(node));
            !scenario.is_empty()
        });
        scenarios
    }

    /// Says what edits have taken out of scenarios, until those are defined anew.
    pub(crate) fn shrunk_scenarios(&self) -> Option<Warning> {
        let current = self.current_scenarios();
        let describe = |(name, scenario): (&Id, &Scenario)| {
            let gone = self.gone_from.get(name).cloned().unwrap_or_default();
            let freed = scenario.supports.iter().filter(|&node| !self.supports.contains_key(node));
            let members = gone.members.iter().map(|id| format!("member {id:?}"));
            let supports =
                gone.supports.iter().chain(freed).map(|id| format!("the support of node {id:?}"));
            let parts: Vec<_> = members.chain(supports).collect();
            let rest = if current.get(name).is_some() { "" } else { " (so nothing is left of it)" };
            (!parts.is_empty())
                .then(|| format!("{} out of scenario {name:?}{rest}", some_of(parts.into_iter())))
        };
        let shrunk: Vec<_> = self.scenarios.iter().filter_map(describe).collect();
        (!shrunk.is_empty()).then(|| {
            let message = format!(
                "edits have taken {}. If something else is to be lost instead, define the scenario anew",
                some_of(shrunk.into_iter())
            );
            Warning::new(WarningKind::ShrunkScenario, message)
        })
    }
}
