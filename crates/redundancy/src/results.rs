//! The results of an analysis, and their JSON.

use crate::columns::{self, Cell, Column, Output};
use crate::history::History;
use redundancy_assess::{MemberResponse, Response};
use redundancy_design::Summary;
use redundancy_model::Verdict;
use redundancy_model::{MemberReport, Report};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use std::io::{self, Write};

/// The results of an analysis. They serialise as the JSON of `redundancy analyze`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// That on the load case if one was solved, and otherwise that of the report.
    pub verdict: Verdict,
    /// The redundancies, and all warnings.
    pub report: Report,
    /// The displacements, forces and stresses, if a load case was solved.
    pub response: Option<Response>,
    /// The edits that have led here. Set this to have them reported.
    pub history: Option<History>,
    /// The design that has led here. Set this to have it reported.
    pub design: Option<Summary>,
}

impl Results {
    pub(crate) fn new(report: Report) -> Self {
        Self { verdict: report.verdict(), report, response: None, history: None, design: None }
    }

    /// With a response of the same structure, whose warnings join the report's.
    #[doc(hidden)]
    pub fn with_response(mut self, response: Response) -> Self {
        self.report.warnings.extend(response.warnings.iter().cloned());
        Self { verdict: response.verdict(&self.report), response: Some(response), ..self }
    }

    /// Writes a line for each member.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        crate::csv_output::write_members(out, &self.report, self.response.as_ref())
    }
}

impl Serialize for Results {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = &self.report;
        let member = |(index, report)| MemberEntry {
            report,
            response: self.response.as_ref().and_then(|response| response.members.get(index)),
        };
        let members: Vec<_> = report.members.iter().enumerate().map(member).collect();

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("verdict", &self.verdict.safety)?;
        map.serialize_entry("verdict_line", &self.verdict.line)?;
        map.serialize_entry("verdict_notes", &self.verdict.notes)?;
        map.serialize_entry("dofs", &report.dofs)?;
        map.serialize_entry("modes", &report.modes)?;
        map.serialize_entry("indeterminacy", &report.indeterminacy)?;
        map.serialize_entry("mechanisms", &report.mechanisms)?;
        map.serialize_entry("near_mechanisms", &report.near_mechanisms)?;
        map.serialize_entry("engine", report.engine)?;
        map.serialize_entry("backend", &report.backend)?;
        map.serialize_entry("estimated_error", &report.estimated_error)?;
        map.serialize_entry("members", &members)?;
        map.serialize_entry("wholes", &report.wholes)?;
        map.serialize_entry("warnings", &report.warnings)?;
        if let Some(response) = &self.response {
            map.serialize_entry("case", response.case.as_str())?;
            if let Some(units) = response.notation.units() {
                map.serialize_entry("units", &units)?;
            }
            map.serialize_entry("imbalance", &response.imbalance)?;
            map.serialize_entry("deflection", &response.deflection)?;
            map.serialize_entry(
                "deflection_in",
                &response.deflection_in.as_ref().map(|id| id.as_str()),
            )?;
            map.serialize_entry("buckling_factor", &response.buckling_factor)?;
            map.serialize_entry("no_equilibrium", &response.no_equilibrium)?;
            map.serialize_entry("unchecked", &response.unchecked)?;
            map.serialize_entry("nodes", &response.nodes)?;
        }
        if let Some(history) = &self.history {
            map.serialize_entry("steps", &history.steps)?;
        }
        if let Some(design) = &self.design {
            map.serialize_entry("design", design)?;
        }
        map.end()
    }
}

struct MemberEntry<'a> {
    report: &'a MemberReport,
    response: Option<&'a MemberResponse>,
}

impl Serialize for MemberEntry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        add_entries(&mut map, &columns::REDUNDANCY, self.report)?;
        if let Some(response) = self.response {
            add_entries(&mut map, &columns::UNDER_LOAD, response)?;
        }
        map.end()
    }
}

fn add_entries<M: SerializeMap, Row>(
    map: &mut M,
    table: &[Column<Row>],
    row: &Row,
) -> Result<(), M::Error> {
    for column in columns::shown_in(Output::Json, table) {
        match column.cell(row) {
            Cell::Empty => {}
            cell => map.serialize_entry(&column.name, &cell)?,
        }
    }
    Ok(())
}
