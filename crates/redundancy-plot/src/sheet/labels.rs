//! The numbers and names in a structure's picture.

use super::{Sheet, Stroke, between};
use crate::diagram::Ribbon;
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
            let Some(text) = self.shade(&member.id).value.map(value_label).or(id) else { continue };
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

    /// The peak of each diagram. The largest come first, and one that finds no room is left out.
    pub(crate) fn peaks(&mut self, ribbons: &[Ribbon<'_>]) {
        let mut ribbons: Vec<_> = ribbons.iter().collect();
        ribbons.sort_by(|a, b| b.peak.abs().total_cmp(&a.peak.abs()));
        let least = ribbons.first().map_or(0.0, |largest| 0.02 * largest.peak.abs());
        let mut taken: Vec<Point> = Vec::new();
        let mut out = String::from(
            r#"<g font-size="11" text-anchor="middle" stroke="white" stroke-width="3" paint-order="stroke">"#,
        );
        for ribbon in
            ribbons.into_iter().filter(|ribbon| ribbon.peak.abs() >= least).take(MOST_LABELLED)
        {
            let [x, y] = self.page.place(ribbon.peak_at);
            if taken
                .iter()
                .all(|other| (other[0] - x).abs() > ROOM[0] || (other[1] - y).abs() > ROOM[1])
            {
                taken.push([x, y]);
                let _ = writeln!(
                    out,
                    r#"<text x="{x:.1}" y="{:.1}">{}</text>"#,
                    y + 4.0,
                    value_label(ribbon.peak)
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
