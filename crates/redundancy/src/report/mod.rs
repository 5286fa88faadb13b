//! A report on the losses, as one HTML file that prints on A4.

mod assumptions;
mod governing;
mod inputs;
mod outcome;
mod pictures;
mod schedule;
mod title;

use crate::columns::Table;
use crate::error::Result;
use crate::project::Project;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use redundancy_assess::Losses;
use redundancy_model::Model;
use redundancy_plot::{Picture, View};

/// The file runs no script and loads nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// How much a report shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReportOptions {
    /// For the title block. By default it is the name of the file.
    pub project: Option<String>,
    /// For the title block. By default its field is left for a pen.
    pub author: Option<String>,
    /// For the title block. By default it is today's in UTC.
    pub date: Option<String>,
    /// The most rows in a table of losses or loads. The tables of members are always whole.
    pub rows: usize,
    /// How many of the worst losses get a picture.
    pub pictures: usize,
    /// From where the pictures show the structure.
    pub view: View,
    /// The words of a command that gives the same report, if there is one.
    pub command: Vec<String>,
    /// A remark below the title, where the model is not simply that of the file in it.
    pub origin: Option<String>,
}

impl Default for ReportOptions {
    fn default() -> Self {
        Self {
            project: None,
            author: None,
            date: None,
            rows: 30,
            pictures: 6,
            view: View::default(),
            command: Vec::new(),
            origin: None,
        }
    }
}

struct Report<'a> {
    project: &'a Project,
    model: Model,
    losses: &'a Losses,
    options: &'a ReportOptions,
}

impl Project {
    /// A self-contained HTML page on these losses of the project, for a checking engineer.
    ///
    /// It needs [`LossOptions::end_forces`](crate::LossOptions::end_forces), and follows the losses again if they lack those.
    pub fn report(&self, losses: &Losses, options: &ReportOptions) -> Result<String> {
        let lacks_end_forces = losses.envelope.iter().any(|entry| entry.end_forces.is_none());
        let again = lacks_end_forces
            .then(|| self.losses(&losses.options.clone().end_forces(true)))
            .transpose()?;
        let losses = again.as_ref().unwrap_or(losses);
        let report = Report { project: self, model: self.model()?, losses, options };
        let title = match self.name() {
            Some(name) => format!("Member loss in {name}"),
            None => "Member loss".into(),
        };
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    h1 { (title) }
                    (report.title_block()?)
                    (report.verdict())
                    (report.assumptions())
                    (report.warnings())
                    (report.reproduction())
                    (report.governing_check()?)
                    (report.structure()?)
                    (report.loads())
                    (report.totals()?)
                    (report.pictures()?)
                    (report.envelope()?)
                    (report.schedule()?)
                    (report.end_forces())
                }
            }
        };
        Ok(page.into_string())
    }
}

/// The first rows of a table that has `total` of them.
fn table(table: &Table, total: usize) -> Markup {
    html! {
        @if !table.rows.is_empty() {
            table {
                thead { tr { @for heading in &table.header { th { (heading) } } } }
                tbody { @for row in &table.rows { tr { @for cell in row { td { (cell) } } } } }
            }
        }
        @if total > table.rows.len() {
            p { "This lists " (table.rows.len()) " of " (total) "." }
        }
    }
}

/// A picture has escaped its own text.
fn figure(picture: &Picture, caption: Markup) -> Markup {
    html! { figure { figcaption { (caption) } (PreEscaped(picture.svg())) } }
}
