//! The numbers and names in a structure's picture.

use super::{Sheet, Stroke, between};
use crate::diagram::Ribbon;
use crate::structure::Callout;
use crate::symbols::{Point, short};
use redundancy_charts::escaped;
use std::fmt::Write;

/// Above this number of members, labels would hide the structure.
const MOST_LABELLED: usize = 60;
/// The width and the height that a value takes.
const ROOM: Point = [34.0, 13.0];

impl Sheet<'_> {
    /// The values, or else the ids in a plane model. With `names_members`, members have ids in any model.
    pub(crate) fn labels(&mut self, names_members: bool) {
        if self.strokes.len() > MOST_LABELLED || self.shape.is_buckled() {
            return;
        }
        let shows_ids = self.colours.is_none() && self.model.dimension == 2;
        let mut out = String::from(r#"<g font-size="11" text-anchor="middle">"#);
        for Stroke { member, ends, .. } in &self.strokes {
            let id = (names_members || (shows_ids && self.strokes.len() <= 12))
                .then(|| member.id.to_string());
            let own = self.colours.as_ref().and_then(|colours| colours.0.labels.get(&member.id));
            let value = self.shade(&member.id).value.map(value_label);
            let Some(text) = own.cloned().or(value).or(id) else { continue };
            // Off the middle of a diagonal, where another may cross it.
            let [width, height] = [0, 1].map(|axis| (ends[0][axis] - ends[1][axis]).abs());
            let [x, y] = between(
                *ends,
                if width.min(height) > 0.2 * width.max(height) { 0.35 } else { 0.5 },
            );
            let half = 3.3 * text.chars().count() as f64 + 3.0;
            let _ = writeln!(
                out,
                r#"<path d="M{:.1} {y:.1}h{:.1}" stroke="white" stroke-width="14"/>"#,
                x - half,
                2.0 * half
            );
            let _ =
                writeln!(out, r#"<text x="{x:.1}" y="{:.1}">{}</text>"#, y + 4.0, escaped(&text));
            // Only an overload names its cause, or the names would hide the structure.
            if let Some(remark) =
                self.remark(&member.id).filter(|_| self.shade(&member.id).alarm.is_some())
            {
                let remark = escaped(remark);
                let halo = r#"stroke="white" stroke-width="3" paint-order="stroke""#;
                let _ = writeln!(
                    out,
                    r#"<text x="{x:.1}" y="{:.1}" font-size="8" {halo}>{remark}</text>"#,
                    y + 15.0
                );
            }
        }
        for node in if shows_ids { &self.model.nodes[..] } else { &[] } {
            if let Some([x, y]) = self.node(&node.id) {
                let x = x - 13.0;
                let y = y - 8.0;
                let id = escaped(node.id.as_str());
                let _ =
                    writeln!(out, r##"<text x="{x:.1}" y="{y:.1}" fill="#0072b2">{id}</text>"##);
            }
        }
        self.body += &(out + "</g>\n");
    }

    /// Rings one or two groups of members, and names them in the margin, so that they can be found on paper.
    pub(crate) fn callouts(&mut self, callouts: &[Callout<'_>]) {
        let strokes_of = |callout: &Callout<'_>| {
            Vec::from_iter(
                self.strokes.iter().filter(|stroke| callout.members.contains(&stroke.member.id)),
            )
        };
        let mut groups: Vec<_> = callouts
            .iter()
            .filter_map(|callout| {
                let own = strokes_of(callout);
                let middle = *own.get(own.len() / 2)?;
                Some((between(middle.ends, 0.5), middle, own, &callout.text))
            })
            .collect();
        // One name goes to each side, so that their lines do not cross.
        groups.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        let is_alone = groups.len() == 1;
        let mut out = String::new();
        for (index, ([x, y], middle, own, text)) in groups.into_iter().enumerate() {
            let is_left = if is_alone { x < self.page.size[0] / 2.0 } else { index == 0 };
            let path: String = own.iter().map(|stroke| stroke.path.as_str()).collect();
            let style = self.style(&middle.member.id);
            let width = (7.0 * self.size).max(4.5);
            let (margin, anchor) =
                if is_left { (20.0, "start") } else { (self.page.size[0] - 20.0, "end") };
            let top = 52.0;
            let length = (9.0 * text.chars().count() as f64).min(self.page.size[0] / 2.0);
            let corner = if is_left { margin + length } else { margin - length };
            let way = (x - corner).hypot(y - top - 4.0).max(20.0);
            let [tip_x, tip_y] = between([[x, y], [corner, top + 4.0]], 16.0 / way);
            let _ = writeln!(
                out,
                r#"<g fill="none"><path d="{path}" stroke="white" stroke-width="{:.1}"/><path d="{path}" {style} stroke-width="{width:.1}"/>
<g stroke="black" stroke-width="1.5"><circle cx="{x:.1}" cy="{y:.1}" r="16"/><path d="M{margin} {:.1}H{corner:.1}L{tip_x:.1} {tip_y:.1}"/></g></g>
<text x="{margin}" y="{top}" font-size="16" font-weight="bold" text-anchor="{anchor}" stroke="white" stroke-width="4" paint-order="stroke">{}</text>"#,
                width + 5.0,
                top + 4.0,
                escaped(text)
            );
        }
        self.body += &out;
    }

    /// The peaks of each diagram. The largest come first, and one that finds no room is left out.
    pub(crate) fn peaks(&mut self, ribbons: &[Ribbon<'_>]) {
        let mut labels: Vec<_> = ribbons.iter().flat_map(Ribbon::labels).collect();
        labels.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        let least = labels.first().map_or(0.0, |largest| 0.02 * largest.0.abs());
        let mut taken: Vec<Point> = Vec::new();
        let mut out = String::from(
            r#"<g font-size="11" text-anchor="middle" stroke="white" stroke-width="3" paint-order="stroke">"#,
        );
        for (value, at) in
            labels.into_iter().filter(|label| label.0.abs() >= least).take(2 * MOST_LABELLED)
        {
            let [x, y] = self.page.place(at);
            if taken
                .iter()
                .all(|other| (other[0] - x).abs() > ROOM[0] || (other[1] - y).abs() > ROOM[1])
            {
                taken.push([x, y]);
                let _ = writeln!(
                    out,
                    r#"<text x="{x:.1}" y="{:.1}">{}</text>"#,
                    y + 4.0,
                    value_label(value)
                );
            }
        }
        self.body += &(out + "</g>\n");
    }
}

/// Two decimals where those say enough, and otherwise a few digits.
fn value_label(value: f64) -> String {
    if (0.095..10.0).contains(&value.abs()) {
        format!("{value:.2}")
    } else {
        short(value, if value.abs() < 1.0 { 2 } else { 3 })
    }
}
