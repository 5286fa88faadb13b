//! Everything that is made from the results: tables, the plot and the HTML report.

mod measurements;
mod table;
mod targets;
mod verdicts;
mod view;

use crate::op::Op::{self, *};
use crate::results::{Results, SPARSE};
use redundancy_plot::{Panel, Picture, Series};
use std::io::{self, Write};
use std::path::Path;
use table::Table;
use view::View;

const STYLE: &str = "body{font:15px/1.4 system-ui,sans-serif;max-width:76em;margin:2em auto;padding:0 1em;color:#222}\
    table{border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{padding:.15em .7em;text-align:left}\
    th{border-bottom:1px solid #888}tr:nth-child(even){background:#f4f4f4}.n{text-align:right;white-space:nowrap}\
    body>svg{max-width:100%;height:auto}p{color:#555}";

/// Figure 7: one panel for each backend, and one for the sparse engine.
fn figure_7(view: View<'_>) -> io::Result<Picture> {
    let panel = |backend: &str, title: String, ops: &[(Op, usize)]| {
        let series = |&(op, colour): &(Op, usize)| {
            let slope = view
                .slope(backend, op)
                .map_or(String::new(), |slope| format!(" (slope {slope:.2})"));
            Series { label: format!("{op}{slope}"), colour, points: view.points(backend, op) }
        };
        Panel {
            title,
            series: ops.iter().map(series).filter(|series| !series.points.is_empty()).collect(),
        }
    };
    let dense = [
        (RecomputePaper, 0),
        (Recompute, 1),
        (Add, 2),
        (Remove, 3),
        (Exchange, 4),
        (AddDeferred, 5),
    ];
    let sparse = [(SparseAnalysis, 1), (SparseAdd, 2), (SparseRemove, 3), (SparseExchange, 4)];
    let mut panels: Vec<_> =
        view.names(false).into_iter().map(|name| panel(name, name.into(), &dense)).collect();
    panels.push(panel(SPARSE, "sparse engine: diag R, not the whole R".into(), &sparse));
    panels.retain(|panel| !panel.series.is_empty());
    if panels.is_empty() {
        panels.push(Panel { title: "nothing to plot".into(), series: Vec::new() });
    }
    redundancy_plot::log_log(&panels, "number of elements n_e").map_err(io::Error::other)
}

pub(crate) fn write_all(
    results: &Results,
    baseline: Option<&Results>,
    folder: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (view, sizes) = (View::new(results), View::new(results).sizes());
    let mut tables = vec![
        measurements::machine(view),
        measurements::table_1(view, "table1", &sizes, true),
        measurements::deferred(view),
        measurements::rates(view),
        measurements::threads(view),
        measurements::sparse(view),
        measurements::remarks(view),
        targets::targets(view),
        verdicts::winners(view),
    ];
    let headline_sizes: Vec<_> =
        sizes.iter().copied().filter(|size| matches!(size.k, Some(14 | 20))).collect();
    let headline = measurements::table_1(view, "headline", &headline_sizes, false);
    let markdown: Vec<_> = tables.iter().chain([&headline]).map(Table::markdown).collect();
    tables.retain(|table| !table.rows.is_empty());
    tables.extend(baseline.map(|baseline| verdicts::changes(results, baseline)));

    let figure = figure_7(view)?;
    let html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>redundancy bench</title>\n<style>{STYLE}</style>\n\
         <h1>Updating the redundancy matrix against recomputing it</h1>\n{}{}</html>\n",
        figure.svg(),
        tables.iter().map(Table::html).collect::<String>()
    );
    let save = |name: &str, bytes: &[u8]| {
        redundancy_io::write_atomically(&folder.join(name), |file| file.write_all(bytes))
    };
    redundancy_io::write_atomically(&folder.join("results.csv"), |file| results.write_csv(file))?;
    save("tables.md", markdown.join("\n").as_bytes())?;
    save("figure-7.svg", figure.svg().as_bytes())?;
    save("figure-7.png", &figure.png().map_err(io::Error::other)?)?;
    save("report.html", html.as_bytes())?;

    tables.iter().try_for_each(|table| out.write_all(table.terminal().as_bytes()))?;
    writeln!(
        out,
        "The report is {}, with the data and Figure 7 beside it.",
        folder.join("report.html").display()
    )
}
