//! A structure, coloured by redundancy.

use crate::picture::{Picture, escaped};
use crate::symbols::{
    self, ALARM_HEIGHT, INK, LEGEND_HEIGHT, Mark, NEARLY_STROKE, Point, ZERO_STROKE,
};
use redundancy_model::internal::{Vector, dot, padded};
use redundancy_model::{Direction, Id, Kind, Member, Model, Report, WarningKind};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;

const MARGIN: f64 = 44.0;
const TITLE_HEIGHT: f64 = 26.0;
/// Above these numbers of members, labels and then marks would hide the structure.
const MOST_LABELLED: usize = 60;
const MOST_MARKED: usize = 2000;

/// A member on the page.
struct Stroke<'a> {
    member: &'a Member,
    ends: [Point; 2],
    depth: f64,
    redundancy: Option<f64>,
    is_nearly_critical: bool,
}

/// Right, up and towards the viewer. A flat model is seen face on, and another from above with z up.
fn view(points: &[Vector]) -> [Vector; 3] {
    let flat = |axis: usize| points.iter().all(|point| point[axis] == points[0][axis]);
    let [x, y, z] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let ((sin, cos), (rise, level)) =
        (28_f64.to_radians().sin_cos(), 19_f64.to_radians().sin_cos());
    match [0, 1, 2].map(flat) {
        [_, _, true] => [x, y, z],
        [_, true, _] => [x, z, y],
        [true, ..] => [y, z, x],
        _ => {
            [[-sin, cos, 0.0], [-cos * rise, -sin * rise, level], [cos * level, sin * level, rise]]
        }
    }
}

struct Page<'a> {
    size: Point,
    /// Each node with a member: its place and its depth.
    nodes: HashMap<&'a Id, (Point, f64)>,
    view: [Vector; 3],
}

impl<'a> Page<'a> {
    fn fit(model: &'a Model) -> Self {
        let positions: HashMap<_, _> =
            model.nodes.iter().map(|node| (&node.id, padded(&node.at))).collect();
        let ends = model.members.iter().flat_map(|member| &member.nodes);
        let used: HashMap<_, _> = ends.filter_map(|id| Some((id, *positions.get(id)?))).collect();
        let view = view(&used.values().copied().collect::<Vec<_>>());
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
            let values = used.values().map(|&point| dot(view[axis], point));
            [values.clone().reduce(f64::min), values.reduce(f64::max)]
                .map(Option::unwrap_or_default)
        });
        let room = match model.members.len() {
            0..=12 => 350.0,
            13..=200 => 560.0,
            _ => 900.0,
        };
        let scale = room / (right - left).max(top - bottom).max(1e-100);
        let width = ((right - left) * scale + 2.0 * MARGIN).max(440.0).ceil();
        let size =
            [width, ((top - bottom) * scale + 2.0 * MARGIN + TITLE_HEIGHT + LEGEND_HEIGHT).ceil()];
        let place = |(id, point)| {
            let [across, up, depth] = view.map(|axis| dot(axis, point));
            (
                id,
                (
                    [
                        width / 2.0 + (across - (left + right) / 2.0) * scale,
                        TITLE_HEIGHT + MARGIN + (top - up) * scale,
                    ],
                    depth,
                ),
            )
        };
        Self { size, nodes: used.into_iter().map(place).collect(), view }
    }
}

fn between([from, to]: [Point; 2], share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

/// Draws a structure with its supports and hinges. With a report, members are coloured by their
/// redundancy; without one, members and nodes of a small structure carry their ids.
pub fn structure(model: &Model, report: Option<&Report>, title: &str) -> Picture {
    let page = Page::fit(model);
    let stroke = |(index, member): (usize, _)| {
        let member: &Member = member;
        let [start, end] = [page.nodes.get(&member.nodes[0])?, page.nodes.get(&member.nodes[1])?];
        let found = report.and_then(|report| report.members.get(index));
        Some(Stroke {
            member,
            ends: [start.0, end.0],
            depth: start.1 + end.1,
            // Within a tolerance, a bar is critical at a redundancy that is not quite zero.
            redundancy: found.map(|found| {
                if found.critical && found.modes.len() == 1 { 0.0 } else { found.redundancy }
            }),
            is_nearly_critical: found.is_some_and(|found| found.nearly_critical),
        })
    };
    let mut strokes: Vec<_> = model.members.iter().enumerate().filter_map(stroke).collect();
    strokes.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    let scale_end = strokes
        .iter()
        .filter_map(|stroke| stroke.redundancy)
        .fold(1.0, |end: f64, r| end.max((r - 1e-6).ceil()));
    let zero = report.map_or(0.0, |report| report.estimated_error.max(1e-9));
    let size = (150.0 / strokes.len() as f64).powf(0.3).clamp(0.12, 1.0);

    let mut body = format!("<text x=\"20\" y=\"26\" font-size=\"15\">{}</text>\n", escaped(title));
    let _ = writeln!(
        body,
        r#"<g fill="none" stroke-width="{:.2}">"#,
        if report.is_some() { 4.0 * size } else { 2.0 * size }
    );
    draw_members(&mut body, &strokes, |stroke| match stroke.redundancy {
        _ if stroke.is_nearly_critical => NEARLY_STROKE.to_owned(),
        None => format!(r#"stroke="{INK}""#),
        Some(value) if value <= zero => ZERO_STROKE.to_owned(),
        Some(value) => {
            format!(r#"stroke="{}""#, symbols::colour((value / scale_end * 64.0).round() / 64.0))
        }
    });
    body += "</g>\n";

    let mut marks = draw_supports(&mut body, model, &page, size);
    if strokes.len() <= MOST_MARKED {
        for at in hinges(&strokes, size) {
            Mark::Hinge.draw(&mut body, at, size, 0.0);
            marks.insert(Mark::Hinge);
        }
    }
    if strokes.len() <= MOST_LABELLED {
        draw_labels(&mut body, model, &page, &strokes, zero);
    }
    let warnings = report.iter().flat_map(|report| &report.warnings);
    let near = warnings.filter(|warning| warning.kind == WarningKind::NearMechanism);
    for (at, _) in near.flat_map(|warning| &warning.nodes).filter_map(|node| page.nodes.get(node)) {
        Mark::Loose.draw(&mut body, *at, size.max(0.5), 0.0);
        marks.insert(Mark::Loose);
    }
    if strokes.iter().any(|stroke| stroke.is_nearly_critical) {
        marks.insert(Mark::NearlyCritical);
    }
    let height =
        page.size[1] + if marks.iter().any(|mark| mark.is_alarm()) { ALARM_HEIGHT } else { 0.0 };
    if model.dimension == 3 {
        draw_axes(&mut body, &page);
    }
    symbols::legend(
        &mut body,
        [20.0, page.size[1] - LEGEND_HEIGHT],
        marks.into_iter(),
        report.map(|_| scale_end),
    );
    Picture { size: (page.size[0] as u32, height as u32), body }
}

/// Returns the marks that it has used.
fn draw_supports(out: &mut String, model: &Model, page: &Page<'_>, size: f64) -> BTreeSet<Mark> {
    let mut marks = BTreeSet::new();
    for support in model.supports.iter().filter(|support| !support.fix.is_empty()) {
        let Some((at, _)) = page.nodes.get(&support.node) else { continue };
        let mark = Mark::of(support, model.dimension);
        let skew = support
            .x_axis
            .as_deref()
            .map_or(0.0, |axis| -padded(axis)[1].atan2(padded(axis)[0]).to_degrees());
        let is_sideways =
            support.fix.contains(&Direction::Ux) && !support.fix.contains(&Direction::Uy);
        let sideways = if is_sideways { 90.0 } else { 0.0 };
        mark.draw(out, *at, size, if model.dimension == 2 { skew + sideways } else { 0.0 });
        marks.insert(mark);
    }
    marks
}

fn draw_members(out: &mut String, strokes: &[Stroke<'_>], style: impl Fn(&Stroke<'_>) -> String) {
    let segment = |Stroke { ends: [[x1, y1], [x2, y2]], .. }: &Stroke<'_>| {
        format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}")
    };
    if strokes.len() <= MOST_MARKED {
        for stroke in strokes {
            let value = stroke.redundancy.map_or(String::new(), |value| format!(": {value:.4}"));
            let (path, style, id) =
                (segment(stroke), style(stroke), escaped(stroke.member.id.as_str()));
            let _ = writeln!(out, r#"<path d="{path}" {style}><title>{id}{value}</title></path>"#);
        }
        return;
    }
    // Members of one colour at about one depth share a path, which keeps a large file usable.
    for layer in strokes.chunks(strokes.len() / 100) {
        let mut paths = BTreeMap::<_, String>::new();
        layer
            .iter()
            .for_each(|stroke| *paths.entry(style(stroke)).or_default() += &segment(stroke));
        paths.iter().for_each(|(style, path)| *out += &format!("<path d=\"{path}\" {style}/>\n"));
    }
}

/// One hinge on a node where every member is pinned, and otherwise one on each pinned end.
fn hinges(strokes: &[Stroke<'_>], size: f64) -> Vec<Point> {
    let is_pinned = |member: &Member, end: usize| {
        let releases = [&member.releases.start, &member.releases.end][end];
        member.kind == Kind::Bar
            || releases.iter().any(|&direction| matches!(direction, Direction::Ry | Direction::Rz))
    };
    let ends = || strokes.iter().flat_map(|stroke| [(stroke, 0), (stroke, 1)]);
    let rigid = ends().filter(|(stroke, end)| !is_pinned(stroke.member, *end));
    let rigid: BTreeSet<_> = rigid.map(|(stroke, end)| &stroke.member.nodes[end]).collect();
    let mut drawn = BTreeSet::new();
    let hinge = |(stroke, end): (&Stroke<'_>, usize)| {
        let (node, [here, there]) =
            (&stroke.member.nodes[end], [stroke.ends[end], stroke.ends[1 - end]]);
        let length = (there[0] - here[0]).hypot(there[1] - here[1]);
        if rigid.contains(node) {
            Some(between([here, there], (11.0 * size / length).min(0.3)))
        } else {
            drawn.insert(node.clone()).then_some(here)
        }
    };
    ends().filter(|(stroke, end)| is_pinned(stroke.member, *end)).filter_map(hinge).collect()
}

/// Two decimals, and more where those would show a small redundancy as none.
fn value_label(value: f64, zero: f64) -> String {
    match value {
        _ if value <= zero => "0".into(),
        ..5e-5 => format!("{value:.0e}"),
        ..5e-3 => format!("{value:.4}"),
        _ => format!("{value:.2}"),
    }
}

fn draw_labels(
    out: &mut String,
    model: &Model,
    page: &Page<'_>,
    strokes: &[Stroke<'_>],
    zero: f64,
) {
    let values = strokes.iter().any(|stroke| stroke.redundancy.is_some());
    *out += r#"<g font-size="11" text-anchor="middle">"#;
    let shows_ids = !values && model.dimension == 2;
    let labelled = if values || (shows_ids && strokes.len() <= 12) { strokes } else { &[] };
    for stroke in labelled {
        // Off the middle of a diagonal, where another may cross it.
        let is_diagonal =
            (0..2).all(|axis| (stroke.ends[0][axis] - stroke.ends[1][axis]).abs() > 1.0);
        let [x, y] = between(stroke.ends, if is_diagonal { 0.35 } else { 0.5 });
        let text = stroke
            .redundancy
            .map_or_else(|| stroke.member.id.to_string(), |value| value_label(value, zero));
        let half = 3.3 * text.chars().count() as f64 + 3.0;
        let _ = writeln!(
            out,
            r#"<path d="M{:.1} {y:.1}h{:.1}" stroke="white" stroke-width="14"/>"#,
            x - half,
            2.0 * half
        );
        let _ = writeln!(out, r#"<text x="{x:.1}" y="{:.1}">{}</text>"#, y + 4.0, escaped(&text));
    }
    for node in if shows_ids { &model.nodes[..] } else { &[] } {
        if let Some(([x, y], _)) = page.nodes.get(&node.id) {
            let id = escaped(node.id.as_str());
            let _ = writeln!(
                out,
                r##"<text x="{:.1}" y="{:.1}" fill="#0072b2">{id}</text>"##,
                x - 13.0,
                y - 8.0
            );
        }
    }
    *out += "</g>\n";
}

fn draw_axes(out: &mut String, page: &Page<'_>) {
    let [x, y] = [page.size[0] - 40.0, page.size[1] - LEGEND_HEIGHT - 12.0];
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let (right, down) = (22.0 * page.view[0][axis], -22.0 * page.view[1][axis]);
        if right.hypot(down) > 1.0 {
            let (label_x, label_y) = (x + 1.35 * right, y + 1.35 * down + 4.0);
            let _ = writeln!(out, r#"<path d="M{x} {y}l{right:.1} {down:.1}" stroke="{INK}"/>"#);
            let _ = writeln!(
                out,
                r#"<text x="{label_x:.1}" y="{label_y:.1}" text-anchor="middle">{name}</text>"#
            );
        }
    }
}
