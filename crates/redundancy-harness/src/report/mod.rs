//! Everything that is made from the results: the verdicts, the advice, the pictures and the tables.

mod advice;
mod calls;
mod causes;
mod changes;
mod claims;
mod contents;
mod csv;
mod drift;
mod figure_7;
mod figures;
mod groups;
mod headline;
mod limits;
mod measurements;
mod noise;
mod page;
mod paper;
mod rivals;
mod runs;
mod slopes;
mod table;
mod table_1;
mod verdicts;
mod view;

pub(crate) use claims::claims;

use crate::results::Results;
use crate::{Settings, files};
use contents::{Contents, Drawn, PICTURES};
use redundancy_worker::op::Op;
use std::io::{self, Write};
use std::path::PathBuf;
use view::View;

/// One family of one run.
struct Part<'a> {
    view: View<'a>,
    /// Tells it from the report's other parts. It is empty if there are none.
    name: String,
}

impl<'a> Part<'a> {
    fn all(runs: &'a [Results]) -> Vec<Self> {
        let views: Vec<_> = runs.iter().flat_map(View::all).collect();
        let families_differ = views.iter().any(|view| view.family != views[0].family);
        let part = |&view: &View<'a>| {
            let family = families_differ.then(|| view.family.to_string());
            let run = (runs.len() > 1).then(|| view.results.name());
            Self { view, name: Vec::from_iter(family.into_iter().chain(run)).join(", ") }
        };
        views.iter().map(part).collect()
    }

    fn title(&self, of: &str) -> String {
        if self.name.is_empty() { of.into() } else { format!("{of}: {}", self.name) }
    }
}

/// Writes the report into the run's folder.
#[derive(Clone, Copy)]
pub(crate) struct Reporter<'a> {
    pub settings: &'a Settings,
    /// The results to compare with.
    pub baseline: Option<&'a Results>,
}

impl Reporter<'_> {
    pub(crate) fn path(&self) -> PathBuf {
        self.settings.out.join("report.html")
    }

    /// After a sweep. The PNG and PDF files would take seconds each time, so there are none until the end.
    pub(crate) fn write_interim(&self, results: &Results) -> io::Result<()> {
        self.write_files(std::slice::from_ref(results)).map(drop)
    }

    /// A sentence on the updates' slope, with a space before it, or nothing.
    pub(crate) fn so_far(&self, results: &Results) -> String {
        slopes::so_far(View::new(results))
    }

    /// Writes every file, and prints the short answer.
    pub(crate) fn finish(&self, runs: &[Results], out: &mut dyn Write) -> io::Result<()> {
        let contents = self.write_files(runs)?;
        for Drawn { name, picture, .. } in &contents.pictures {
            self.save(&format!("{name}.png"), &picture.png().map_err(io::Error::other)?)?;
            self.save(&format!("{name}.pdf"), &picture.pdf().map_err(io::Error::other)?)?;
        }
        let view = View::new(&runs[0]);
        // A run with few of the usual operations has its answer in other tables.
        let lacks_table_1 = view.sizes().into_iter().all(|size| {
            view.fastest(size, Op::Add).or(view.fastest(size, Op::Recompute)).is_none()
        });
        let is_printed = |name: &str| match name {
            "peers" | "slopes-short" => true,
            "table1" if self.settings.names(Op::RecomputePaper) && view.followers().is_empty() => {
                true
            }
            "table1" | "sparse" | "remarks" => lacks_table_1,
            "calls" => self.settings.names(Op::Kernels),
            "runs" => runs.len() > 1,
            _ => false,
        };
        let details = contents.details.iter().filter(|table| is_printed(table.name));
        let tables = contents
            .answers
            .iter()
            .chain(details)
            .chain(&contents.verdicts)
            .chain(&contents.advice);
        for table in tables.filter(|table| !table.is_empty()) {
            out.write_all(table.terminal().as_bytes())?;
        }
        writeln!(out, "The report is {}, with the pictures and every table.", self.path().display())
    }

    fn save(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        files::write(&self.settings.out.join(name), |file| file.write_all(bytes))
    }

    /// All files but the PNGs and PDFs.
    fn write_files(&self, runs: &[Results]) -> io::Result<Contents> {
        let view = View::new(&runs[0]);
        let folder = &self.settings.out;
        let contents = Contents::of(runs, self.baseline).map_err(io::Error::other)?;
        for (name, _) in PICTURES {
            // No picture of earlier results may stay beside these.
            for format in ["png", "pdf", "svg"] {
                let _ = std::fs::remove_file(folder.join(format!("{name}.{format}")));
            }
        }
        for Drawn { name, picture, .. } in &contents.pictures {
            self.save(&format!("{name}.svg"), picture.svg().as_bytes())?;
        }
        files::write(&folder.join("results.csv"), |file| csv::write(runs, file))?;
        self.save("tables.md", contents.markdown(view).as_bytes())?;
        self.save("report.html", page::html(runs, &contents).as_bytes())?;
        Ok(contents)
    }
}
