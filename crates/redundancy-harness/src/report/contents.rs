//! Which tables and pictures a report has, and in what order.

use super::table::Table;
use super::view::View;
use super::{Part, advice, calls, changes, drift, figure_7, figures, groups, headline, limits};
use super::{measurements, noise, rivals, runs, slopes, table_1, verdicts};
use crate::results::Results;
use redundancy_charts::{self as charts, Error, Picture};

/// The files' names and the pictures' titles. The first that a report has is on its first screen.
pub(super) const PICTURES: [(&str, &str); 8] = [
    ("overlay", "The runs laid over each other"),
    ("scaling", "Figure 7: the paper's algorithms, and our engine"),
    ("figure-7", "Figure 7 for every backend"),
    ("groups", "Figure: adding a group of bars"),
    ("drift", "Figure: the error after many updates"),
    ("ratios", "Figure: the backends against each other"),
    ("rates", "Figure: the rate of products against their size"),
    ("limits", "Figure: the machine's limits"),
];

pub(super) struct Drawn {
    pub name: &'static str,
    pub title: &'static str,
    pub picture: Picture,
}

/// The tables without a part's name are those of the first run and family.
pub(super) struct Contents {
    pub verdicts: Vec<Table>,
    pub advice: Vec<Table>,
    pub answers: Vec<Table>,
    pub details: Vec<Table>,
    pub further_parts: Vec<(String, Vec<Table>)>,
    pub pictures: Vec<Drawn>,
}

fn answers(view: View<'_>) -> Vec<Table> {
    vec![
        table_1::experiment(view),
        table_1::engine(view),
        rivals::natives(view),
        groups::table(view),
        drift::table(view),
        measurements::threads(view),
    ]
}

fn details(view: View<'_>) -> Vec<Table> {
    let mut tables = vec![
        headline::headline(view),
        slopes::short(view),
        slopes::all(view),
        table_1::whole(view),
        rivals::stock(view),
        rivals::peers(view),
        measurements::sparse(view),
        measurements::deferred(view),
        limits::dense(view),
        limits::sparse(view),
        measurements::estimates(view),
        measurements::quality(view),
        rivals::comparisons(view),
        measurements::remarks(view),
    ];
    // These belong to the run, and so to its first family.
    if view.family == View::new(view.results).family {
        tables.extend([
            calls::table(view),
            limits::machine(view),
            measurements::machine(view),
            measurements::arithmetic(view),
        ]);
    }
    tables
}

impl Contents {
    pub(crate) fn of(runs: &[Results], baseline: Option<&Results>) -> Result<Self, Error> {
        let parts = Part::all(runs);
        let view = parts[0].view;
        let panels = [
            if runs.len() > 1 { figure_7::overlay(&parts) } else { Vec::new() },
            figure_7::scaling(view),
            figure_7::every_backend(&parts),
            parts.iter().flat_map(groups::panels).collect(),
            parts.iter().map(drift::panel).collect(),
            figures::ratios(view),
            figures::rates(view),
            figures::limits(view),
        ];
        let mut pictures = Vec::new();
        for ((name, title), panels) in PICTURES.into_iter().zip(panels) {
            pictures.extend(charts::lines(panels)?.map(|picture| Drawn { name, title, picture }));
        }
        let further = |Part { view, name }: &Part<'_>| {
            let first = vec![verdicts::verdicts(*view), advice::advice(*view), noise::table(*view)];
            (name.clone(), first.into_iter().chain(answers(*view)).chain(details(*view)).collect())
        };
        let mut contents = Self {
            verdicts: vec![
                verdicts::verdicts(view),
                verdicts::caveats(view),
                verdicts::side_by_side(&parts),
            ],
            advice: vec![advice::advice(view), noise::table(view)],
            answers: answers(view),
            details: details(view),
            further_parts: parts[1..].iter().map(further).collect(),
            pictures,
        };
        contents.details.extend([runs::times(runs), runs::provenance(runs)]);
        contents.answers.splice(..0, baseline.map(|baseline| changes::changes(&runs[0], baseline)));
        if parts.len() > 1 {
            for table in [&mut contents.verdicts[0], &mut contents.advice[0]] {
                table.note +=
                    &format!(" This is for {}, and the others follow at the end.", parts[0].name);
            }
        }
        Ok(contents)
    }

    /// tables.md. A further part's tables have its name before theirs.
    pub(crate) fn markdown(&self, view: View<'_>) -> String {
        // The report itself would say these twice.
        let brief = [headline::in_brief(view)];
        let first = [&brief[..], &self.verdicts, &self.advice, &self.answers, &self.details];
        let mut blocks: Vec<_> =
            first.into_iter().flatten().map(|table| table.markdown("")).collect();
        for (name, tables) in &self.further_parts {
            blocks.extend(tables.iter().map(|table| table.markdown(&format!("{name}: "))));
        }
        blocks.join("\n")
    }
}
