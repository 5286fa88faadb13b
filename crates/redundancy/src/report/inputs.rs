//! The model and its loads, as a report shows them.

use super::{Report, figure, table};
use crate::columns::Table;
use crate::error::Result;
use indexmap::{IndexMap, IndexSet};
use maud::{Markup, html};
use redundancy_model::wording::{counted, significant, some_of};
use redundancy_model::{Amount, Id, Kind, LoadCase, Notation, Section};
use redundancy_plot::Drawing;

impl Report<'_> {
    fn notation(&self) -> Notation {
        Notation::new(self.model.units)
    }

    pub(super) fn structure(&self) -> Result<Markup> {
        let model = &self.model;
        let beams = model.members.iter().filter(|member| member.kind == Kind::Beam).count();
        let parts = [
            (model.nodes.len(), "node"),
            (beams, "beam"),
            (model.members.len() - beams, "bar"),
            (model.springs.len(), "spring"),
            (model.links.len(), "rigid link"),
            (model.supports.len(), "support"),
        ];
        let parts: Vec<_> = parts
            .iter()
            .filter(|part| part.0 > 0)
            .map(|&(count, noun)| counted(count, noun))
            .collect();
        let picture = Drawing::new(model, "")
            .naming_members()
            .view(self.options.view)
            .for_paper(true)
            .picture()?;
        Ok(html! {
            div.together {
                h2 { "The model" }
                p {
                    "It is a structure " (if model.dimension == 2 { "in the plane" } else { "in space" })
                    " with " (parts.join(", ")) ". Its degree of statical indeterminacy is " (self.losses.indeterminacy) ". "
                    @match model.units {
                        Some(units) => { "Its units are " (units.force.name()) " and " (units.length.name()) "." }
                        None => { "It names no units, so all numbers are in those of its file." }
                    }
                }
                (figure(&picture, html! {}))
            }
            div.sections.dense { h3 { "Sections" } (self.sections()?) }
        })
    }

    fn sections(&self) -> Result<Markup> {
        let notation = self.notation();
        let mut users = IndexMap::<_, Vec<_>>::new();
        for member in &self.model.members {
            users.entry(&member.section).or_default().push(&member.id);
        }
        let sections = self.project.analysis()?.sections();
        let curves = |section: &Section| {
            let curves = section.classified(self.model.units, self.model.dimension).curves;
            let [about_y, about_z] = curves.map(|curve| format!("{curve:?}").to_lowercase());
            if about_y == about_z { about_y } else { format!("{about_y}, {about_z}") }
        };
        let row = |(name, members): (&&Id, &Vec<&Id>)| {
            let section: Section = sections.get(name).copied().unwrap_or_default();
            let plain = |value: Option<f64>| value.map(significant).unwrap_or_default();
            let stress = |value: Option<f64>| {
                value.map(|value| notation.number(Amount::Stress, value)).unwrap_or_default()
            };
            let names = [
                section.profile.map(|one| one.to_string()),
                section.grade.map(|one| one.to_string()),
            ];
            vec![
                name.on_one_line(),
                names.into_iter().flatten().collect::<Vec<_>>().join(", "),
                plain(section.area),
                plain(section.inertia_y),
                plain(section.inertia_z),
                plain(section.torsion_constant),
                stress(section.elastic_modulus),
                stress(section.strength),
                curves(&section),
                members.len().to_string(),
            ]
        };
        let with_power = |title: &str, power: &str| match self.model.units {
            Some(units) => format!("{title} [{}{power}]", units.length.name()),
            None => title.into(),
        };
        let header = vec![
            "section".into(),
            "steel".into(),
            with_power("A", "²"),
            with_power("Iy", "⁴"),
            with_power("Iz", "⁴"),
            with_power("J", "⁴"),
            notation.heading("E", Amount::Stress),
            notation.heading("f", Amount::Stress),
            "curves y, z".into(),
            "members".into(),
        ];
        Ok(table(&Table::new(header, users.iter().map(row)), 0))
    }

    /// The cases of the losses, and then those that they combine.
    fn cases(&self) -> Vec<(&Id, &LoadCase)> {
        let of_scenarios = self.losses.scenarios.iter().filter_map(|loss| loss.load.as_ref());
        let mut names: IndexSet<_> = self.losses.options.cases.iter().chain(of_scenarios).collect();
        let mut cases = Vec::new();
        while let Some(&name) = names.get_index(cases.len()) {
            let Some(case) = self.model.load_cases.get(name) else { break };
            names.extend(case.factors.iter().map(|entry| entry.0));
            cases.push((name, case));
        }
        cases
    }

    pub(super) fn totals(&self) -> Result<Markup> {
        let intact = self.project.intact()?;
        let axes = &["x", "y", "z"][..self.model.dimension.into()];
        let mut rows = Vec::new();
        for (name, _) in self.cases() {
            let totals = match intact.totals(name) {
                Ok(totals) => totals,
                Err(error @ redundancy_model::Error::Engine(_)) => return Err(error.into()),
                // One-way bars may not carry a part of a combination by itself.
                Err(_) => continue,
            };
            let forces = [totals.loads, totals.reactions]
                .into_iter()
                .flat_map(|sum| sum.into_iter().take(axes.len()));
            let cells = forces.map(|force| totals.notation.number(Amount::Force, force));
            rows.push([name.on_one_line()].into_iter().chain(cells).collect());
        }
        let titles = ["loads", "reactions"].into_iter().flat_map(|what| {
            axes.iter()
                .map(move |axis| self.notation().heading(&format!("{what} {axis}"), Amount::Force))
        });
        let totals = Table::new(["load case".into()].into_iter().chain(titles).collect(), rows);
        Ok(html! {
            @if !totals.rows.is_empty() {
                div.together { h3 { "Totals on the intact structure" } (table(&totals, 0)) }
            }
        })
    }

    pub(super) fn loads(&self) -> Markup {
        let cases = self.cases();
        html! {
            h2 { "Loads" }
            @if cases.is_empty() { p { "No load case is applied." } }
            @for (name, case) in cases { h3 { "Load case " (name.on_one_line()) } (self.load_case(case)) }
        }
    }

    fn load_case(&self, case: &LoadCase) -> Markup {
        let mut alike = IndexMap::<_, Vec<_>>::new();
        for load in &case.loads {
            let noun = if load.node.is_some() { "node" } else { "member" };
            alike
                .entry((load.in_words(&self.notation()), noun))
                .or_default()
                .extend(load.node.iter().chain(&load.member));
        }
        let row = |((words, noun), ids): (&(String, &str), &Vec<&Id>)| {
            vec![
                words.clone(),
                counted(ids.len(), noun),
                some_of(ids.iter().map(|id| id.on_one_line())),
            ]
        };
        let header = ["load", "on", "which"].map(String::from).into();
        let terms: Vec<_> = case
            .factors
            .iter()
            .map(|(name, factor)| format!("{factor} × {}", name.on_one_line()))
            .collect();
        let per_second =
            self.model.units.map_or(String::new(), |units| format!(" {}/s²", units.length.name()));
        html! {
            @if !terms.is_empty() { p { "It combines " (terms.join(" + ")) "." } }
            @if let Some(gravity) = &case.gravity {
                @let parts: Vec<_> = gravity.iter().map(|&part| significant(part)).collect();
                p { "It has the members' own weight, under a gravity of (" (parts.join(", ")) ")" (per_second) "." }
            }
            (table(&Table::new(header, alike.iter().take(self.options.rows).map(row)), alike.len()))
        }
    }
}
