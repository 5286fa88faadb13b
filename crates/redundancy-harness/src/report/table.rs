//! One form for every part of the report, and its rendering for the terminal, Markdown and HTML.

use comfy_table::{CellAlignment, presets};
use html_escape::encode_text;
use maud::{Markup, html};

pub(super) struct Table {
    /// Names the table in tables.md.
    pub name: &'static str,
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub note: String,
}

impl Table {
    /// `header` has its columns between bars.
    pub(crate) fn new(
        name: &'static str,
        title: impl Into<String>,
        header: &str,
        note: impl Into<String>,
    ) -> Self {
        Self {
            name,
            title: title.into(),
            header: header.split('|').map(Into::into).collect(),
            rows: Vec::new(),
            note: note.into(),
        }
    }

    /// Sentences in a list, in the place of a table.
    pub(crate) fn list(name: &'static str, title: &str, items: Vec<String>, note: String) -> Self {
        let rows = items.into_iter().map(|item| vec![item]).collect();
        Self { name, title: title.into(), header: Vec::new(), rows, note }
    }

    /// That nothing has changed is an answer too.
    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty() && self.name != "changes"
    }

    fn items(&self, render: impl Fn(&str) -> String) -> Option<String> {
        self.header.is_empty().then(|| self.rows.iter().map(|row| render(&row[0])).collect())
    }

    /// Explains the mark of an estimate, if a cell has one.
    pub(crate) fn with_estimates_explained(mut self) -> Self {
        if self.rows.iter().flatten().any(|cell| cell.starts_with('≈')) {
            self.note += " ≈ marks a time that was estimated from blocks of columns, and what follows from it.";
        }
        self
    }

    fn is_numeric(&self, column: usize) -> bool {
        let starts_like_a_number = |cell: &String| {
            cell.is_empty() || cell.starts_with(|c: char| c.is_ascii_digit() || "-+≈<".contains(c))
        };
        self.rows.iter().all(|row| row.get(column).is_none_or(starts_like_a_number))
    }

    pub(crate) fn terminal(&self) -> String {
        let printable = |text: &str| text.replace(char::is_control, " ");
        let mut table = comfy_table::Table::new();
        table
            .load_preset(presets::NOTHING)
            .set_style(comfy_table::TableComponent::HeaderLines, '-')
            .set_header(self.header.iter().map(|cell| printable(cell)));
        table.add_rows(
            self.rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect::<Vec<_>>()),
        );
        for (index, column) in table.column_iter_mut().enumerate() {
            column.set_cell_alignment(if self.is_numeric(index) {
                CellAlignment::Right
            } else {
                CellAlignment::Left
            });
        }
        let note = if self.note.is_empty() {
            String::new()
        } else {
            format!("{}\n", printable(&self.note).replace(". ", ".\n"))
        };
        let items = self.items(|item| format!("- {}\n", printable(item)));
        let body = items.unwrap_or_else(|| table.trim_fmt() + "\n");
        format!("{}\n{body}{note}\n", printable(&self.title))
    }

    /// `prefix` goes before its name.
    pub(crate) fn markdown(&self, prefix: &str) -> String {
        let line = |cells: &[String]| {
            let cells: Vec<_> = cells
                .iter()
                .map(|cell| encode_text(cell).replace('|', "\\|").replace('\n', " "))
                .collect();
            format!("| {} |\n", cells.join(" | "))
        };
        let rule: Vec<_> = (0..self.header.len())
            .map(|at| if self.is_numeric(at) { "--:" } else { "---" }.to_owned())
            .collect();
        let lines: String =
            [&self.header, &rule].into_iter().chain(&self.rows).map(|row| line(row)).collect();
        let items = self.items(|item| format!("- {}\n", encode_text(item).replace('\n', " ")));
        let lines = items.unwrap_or(lines);
        let note = if self.note.is_empty() {
            String::new()
        } else {
            format!("\n{}\n", encode_text(&self.note))
        };
        format!(
            "<!-- generated: {}{} -->\n{lines}{note}<!-- end -->\n",
            encode_text(prefix),
            self.name
        )
    }

    /// Without its title.
    pub(crate) fn html(&self) -> Markup {
        let is_numeric: Vec<_> = (0..self.header.len()).map(|at| self.is_numeric(at)).collect();
        let class = |at: usize| is_numeric[at].then_some("n");
        html! {
            @if let Some(items) = self.items(|item| html! { li { (item) } }.into_string()) {
                ul { (maud::PreEscaped(items)) }
            } @else {
                table {
                    tr { @for (at, cell) in self.header.iter().enumerate() { th class=[class(at)] { (cell) } } }
                    @for row in &self.rows {
                        tr { @for (at, cell) in row.iter().enumerate() { td class=[class(at)] { (cell) } } }
                    }
                }
            }
            p { (self.note) }
        }
    }
}

pub(super) const MISSING: &str = "-";

/// Three significant digits.
pub(super) fn number(value: f64) -> String {
    format!("{value:.*}", [99.95, 9.995].iter().filter(|&&bound| value.abs() < bound).count())
}

pub(super) fn interval(value: f64, low: f64, high: f64) -> String {
    format!("{} ({} to {})", number(value), number(low), number(high))
}

pub(super) fn figure(value: Option<f64>) -> String {
    value.filter(|value| value.is_finite()).map_or(MISSING.into(), number)
}

pub(super) fn time(seconds: Option<f64>) -> String {
    match seconds {
        None => MISSING.into(),
        Some(seconds @ 1.0..) => format!("{} s", number(seconds)),
        Some(seconds @ 1e-3..) => format!("{} ms", number(seconds * 1e3)),
        Some(seconds) => format!("{} µs", number(seconds * 1e6)),
    }
}

pub(super) fn marked(text: String, is_estimated: bool) -> String {
    if is_estimated && text != MISSING { format!("≈ {text}") } else { text }
}

pub(super) fn ratio(numerator: Option<f64>, denominator: Option<f64>) -> Option<f64> {
    Some(numerator? / denominator?)
}
