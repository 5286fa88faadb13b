//! report.html. Its first screen has the verdicts, one figure and the advice, and the rest folds away.

use super::contents::{Contents, Drawn};
use super::paper;
use super::table::Table;
use crate::results::Results;
use maud::{DOCTYPE, Markup, PreEscaped, html};

const STYLE: &str = "body{font:14px/1.35 system-ui,sans-serif;max-width:110em;margin:1em auto;padding:0 1em;color:#222}\
    h1{font-size:1.5em;margin:0}h2{font-size:1.15em;margin:.8em 0 .3em}p{color:#555;margin:.4em 0}ul{margin:0;padding-left:1.2em}\
    table{border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{padding:.15em .7em;text-align:left}\
    th{border-bottom:1px solid #888}tr:nth-child(even){background:#f4f4f4}.n{text-align:right;white-space:nowrap}\
    .pair{display:flex;flex-wrap:wrap;gap:0 1.5em}.pair>figure{flex:3 1 46em}.pair>div{flex:2 1 28em}\
    figure{margin:.5em 0}figure>svg{max-width:100%;height:auto}summary{cursor:pointer;font-weight:600;padding:.25em 0}\
    details{overflow-x:auto}details details{margin-left:1.5em}";

fn folded(title: &str, body: Markup) -> Markup {
    html! { details { summary { (title) } (body) } }
}

fn filled(tables: &[Table]) -> impl Iterator<Item = &Table> {
    tables.iter().filter(|table| !table.is_empty())
}

fn shown(tables: &[Table]) -> Markup {
    html! { @for table in filled(tables) { h2 { (table.title) } (table.html()) } }
}

fn each_folded(tables: &[Table]) -> Markup {
    html! { @for table in filled(tables) { (folded(&table.title, table.html())) } }
}

pub(super) fn html(runs: &[Results], contents: &Contents) -> String {
    let is_unfinished = runs.iter().flat_map(|run| &run.rows).any(|row| row.notes.provisional);
    let names = Vec::from_iter(runs.iter().map(Results::name)).join("; ");
    let figure = |drawn: &Drawn| html! { figure { (PreEscaped(drawn.picture.svg())) } };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width";
            title { "redundancy bench" }
            style { (PreEscaped(STYLE)) }
            h1 { "Updating the redundancy matrix against recomputing it" }
            p {
                "The paper is " (paper::CITATION) ". Our results: " (names) "."
                @if is_unfinished { " The run had more sweeps to go when this was written." }
            }
            (shown(&contents.verdicts))
            div.pair {
                @if let Some(first) = contents.pictures.first() { (figure(first)) }
                div { (shown(&contents.advice)) }
            }
            (shown(&contents.answers))
            h2 { "More" }
            @for drawn in contents.pictures.iter().skip(1) { (folded(drawn.title, figure(drawn))) }
            (each_folded(&contents.details))
            @for (name, tables) in &contents.further_parts { (folded(name, each_folded(tables))) }
        }
    };
    page.into_string()
}
