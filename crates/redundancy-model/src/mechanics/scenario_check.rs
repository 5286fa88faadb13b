//! Checks of a model's scenarios, and what is left of them after edits.

use super::structure::Structure;
use super::validate::missing;
use crate::description::named::in_pointer;
use crate::description::{Error, Id, Named, Result, Scenario};
use indexmap::IndexMap;

impl Structure {
    /// The positions of the pieces of each physical member.
    pub(crate) fn physical_members(&self) -> IndexMap<&Id, Vec<usize>> {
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

    /// The scenarios without what edits have removed. One that has nothing left to lose is left out.
    pub(crate) fn current_scenarios(&self) -> Named<Scenario> {
        let mut scenarios = self.scenarios.clone();
        if scenarios.is_empty() {
            return scenarios;
        }
        let physical = self.physical_members();
        scenarios.0.retain(|_, scenario| {
            scenario.members.retain(|id| self.key(id).is_some() || physical.contains_key(id));
            scenario.supports.retain(|node| self.supports.contains_key(node));
            !scenario.is_empty()
        });
        scenarios
    }
}
