//! Everything that is made from the results: the advice, the pictures, the tables and the report.

mod advice;
mod changes;
mod figures;
mod headline;
mod measurements;
mod rivals;
mod table;
mod targets;
mod view;

use crate::Settings;
use crate::results::Results;
use redundancy_plot::Picture;
use std::io::{self, Write};
use table::Table;
use view::View;

const STYLE: &str = "body{font:15px/1.4 system-ui,sans-serif;max-width:76em;margin:2em auto;padding:0 1em;color:#222}\
    table{border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{padding:.15em .7em;text-align:left}\
    th{border-bottom:1px solid #888}tr:nth-child(even){background:#f4f4f4}.n{text-align:right;white-space:nowrap}\
    body>svg{max-width:100%;height:auto}p{color:#555}";

pub(crate) fn write_all(
    results: &Results,
    baseline: Option<&Results>,
    settings: &Settings,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (view, folder) = (View::new(results), &settings.out);
    let answer = [advice::advice(view), headline::headline(view)];
    let main = [
        measurements::table_1(view),
        rivals::stock(view),
        measurements::sparse(view),
        rivals::peers(view),
        measurements::threads(view),
        measurements::remarks(view),
    ];
    let details = [
        measurements::machine(view),
        measurements::arithmetic(view),
        measurements::deferred(view),
        measurements::rates(view),
        rivals::comparisons(view),
    ];
    let changes = baseline.map(|baseline| changes::changes(results, baseline));
    let mut pictures = vec![("figure-7", figures::figure_7(view).map_err(io::Error::other)?)];
    pictures
        .extend(figures::ratios(view).map_err(io::Error::other)?.map(|found| ("ratios", found)));

    let save = |name: &str, bytes: &[u8]| {
        redundancy_io::write_atomically(&folder.join(name), |file| file.write_all(bytes))
    };
    redundancy_io::write_atomically(&folder.join("results.csv"), |file| results.write_csv(file))?;
    let markdown: Vec<_> =
        answer.iter().chain(&main).chain(&details).map(Table::markdown).collect();
    save("tables.md", markdown.join("\n").as_bytes())?;
    for (name, picture) in &pictures {
        save(&format!("{name}.svg"), picture.svg().as_bytes())?;
        save(&format!("{name}.png"), &picture.png().map_err(io::Error::other)?)?;
    }
    let tables = filled(&main).chain(&changes).chain(filled(&details));
    save("report.html", html(filled(&answer), &pictures, tables).as_bytes())?;
    if settings.targets {
        save("targets.md", targets::targets(view).markdown().as_bytes())?;
    }

    for table in filled(&answer).chain(filled(&main)).chain(&changes) {
        out.write_all(table.terminal().as_bytes())?;
    }
    // By now the advice has scrolled out of sight.
    let in_short = advice::in_short(view);
    if !in_short.is_empty() {
        writeln!(out, "{}", in_short.replace(char::is_control, " "))?;
    }
    let report = folder.join("report.html");
    writeln!(out, "The report is {}, with the pictures and every table.", report.display())
}

fn filled(tables: &[Table]) -> impl Iterator<Item = &Table> {
    tables.iter().filter(|table| !table.rows.is_empty())
}

fn html<'a>(
    answer: impl Iterator<Item = &'a Table>,
    pictures: &[(&str, Picture)],
    tables: impl Iterator<Item = &'a Table>,
) -> String {
    let (answer, tables): (String, String) =
        (answer.map(Table::html).collect(), tables.map(Table::html).collect());
    let pictures: String = pictures.iter().map(|(_, picture)| picture.svg()).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>redundancy bench</title>\n<style>{STYLE}</style>\n\
         <h1>Updating the redundancy matrix against recomputing it</h1>\n{answer}{pictures}{tables}</html>\n"
    )
}
