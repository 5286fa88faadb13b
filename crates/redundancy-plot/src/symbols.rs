//! The marks of a structural drawing, and its legend.

use crate::scale::ColourScale;
use std::fmt::Write;

pub(crate) type Point = [f64; 2];

pub(crate) const INK: &str = "#333";
/// The one colour of what fails.
const ALARM: &str = "#c4161c";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    Clamped,
    Pinned,
    Roller,
    /// Holds a node along its line.
    Strut,
    /// Holds a node along the line of sight.
    EndOn,
    /// Holds only rotations.
    Unturned,
    Hinge,
    /// One of many nodes that follow another.
    Linked,
    /// A node that moves in a near mechanism.
    Loose,
    Spring,
    /// This and those after it are kinds of line.
    Rigid,
    Critical,
    Collapse,
    NearlyCritical,
    CriticalPair,
    NearlyCriticalPair,
    Overloaded,
    Overloads,
    Unverified,
    LossUnverified,
    Lost,
    AtRest,
}

impl Mark {
    /// Draws the mark at a node, turned clockwise by `degrees`.
    pub(crate) fn draw(self, out: &mut String, [x, y]: Point, size: f64, degrees: f64) {
        let (fill, path) = match self {
            Self::Loose => ("none", "M-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0"),
            Self::Spring => ("none", "M-11 0h4l2 -5l3.5 10l3.5 -10l3.5 10l2 -5h4"),
            Self::Clamped => (INK, "M-10 0h20v7h-20z"),
            Self::Pinned => ("#999", "M0 0l8 13h-16z"),
            Self::Roller => ("white", "M0 0l8 11h-16zM-10 15h20"),
            Self::Strut => ("none", "M0 0v14M-4 14h8"),
            Self::EndOn => ("none", "M0-8l8 8l-8 8l-8-8z"),
            Self::Linked => ("#999", "M-3.5-3.5h7v7h-7z"),
            Self::Unturned => ("none", "M-6-6h12v12h-12z"),
            Self::Hinge => ("white", "M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0"),
            _ => ("none", "M-11 0h22"),
        };
        let stroke = match self {
            Self::Loose => format!(r#"stroke="{ALARM}" stroke-width="2.5""#),
            line if line >= Self::Rigid => format!(r#"{} stroke-width="3.5""#, line.stroke()),
            _ => format!(r#"stroke="{INK}" stroke-width="1.2""#),
        };
        let transform =
            format_args!("translate({x:.1} {y:.1}) rotate({degrees:.0}) scale({size:.2})");
        let _ =
            writeln!(out, r#"<path transform="{transform}" d="{path}" fill="{fill}" {stroke}/>"#);
    }

    /// The attributes of a line. Their colours are not in the scale, and dashes say the same without colour.
    pub(crate) fn stroke(self) -> &'static str {
        match self {
            Self::Critical | Self::Collapse => r##"stroke="#c4161c" stroke-dasharray="6 4""##,
            Self::NearlyCritical => r##"stroke="#cc79a7" stroke-dasharray="2 3""##,
            Self::NearlyCriticalPair => r##"stroke="#cc79a7""##,
            Self::Overloaded | Self::Overloads | Self::CriticalPair => r##"stroke="#c4161c""##,
            Self::Unverified | Self::LossUnverified => {
                r##"stroke="#e69f00" stroke-dasharray="9 3 2 3""##
            }
            Self::Lost => r##"stroke="#c400c4" stroke-dasharray="3 4""##,
            Self::AtRest => r##"stroke="#ccc""##,
            _ => r##"stroke="#555""##,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Clamped => "clamped",
            Self::Pinned => "pinned",
            Self::Roller => "roller",
            Self::Strut => "held along this line",
            Self::EndOn => "held out of the page",
            Self::Unturned => "held against turning",
            Self::Hinge => "hinge",
            Self::Linked => "rigidly linked",
            Self::Loose => "near mechanism",
            Self::Spring => "spring",
            Self::Rigid => "rigid",
            Self::Critical => "critical",
            Self::Collapse => "its loss is a collapse",
            Self::NearlyCritical => "nearly critical",
            Self::CriticalPair => "in a critical set",
            Self::NearlyCriticalPair => "in a nearly critical pair",
            Self::Overloaded => "overloaded",
            Self::Overloads => "its loss overloads",
            Self::Unverified => "unverified",
            Self::LossUnverified => "its loss is unverified",
            Self::Lost => "lost",
            Self::AtRest => "at rest",
        }
    }
}

/// The path of a spring. Without a second point, or with one too close, it hangs from the first.
pub(crate) fn coil(start: Point, end: Option<Point>, size: f64) -> String {
    let span = |end: Point| [end[0] - start[0], end[1] - start[1]];
    let [x, y] =
        end.map(span).filter(|[x, y]| x.hypot(*y) > 20.0 * size).unwrap_or([0.0, 30.0 * size]);
    let length = x.hypot(y);
    let mut path = format!("M{:.1} {:.1}", start[0], start[1]);
    let mut line_to = |along: f64, across: f64| {
        let along = 0.5 + along * size / length;
        let across = across * size / length;
        let _ = write!(
            path,
            "L{:.1} {:.1}",
            start[0] + along * x - across * y,
            start[1] + along * y + across * x
        );
    };
    for (along, across) in
        [(-9.0, 0.0), (-7.0, 6.0), (-2.5, -6.0), (2.5, 6.0), (7.0, -6.0), (9.0, 0.0)]
    {
        line_to(along, across);
    }
    line_to(length / size / 2.0, 0.0);
    if end.is_none() { format!("{path}m{:.1} 0h{:.1}", -8.0 * size, 16.0 * size) } else { path }
}

/// A number to this many digits, without trailing zeros.
pub(crate) fn short(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

pub(crate) const LEGEND_HEIGHT: f64 = 84.0;
const ROW: f64 = 24.0;
/// A generous width of one letter.
const LETTER: f64 = 6.8;

/// The marks in use, in rows of this width, and the colour scale with its label. Returns its bottom.
pub(crate) fn legend<'a>(
    out: &mut String,
    [left, mut top]: Point,
    width: f64,
    marks: impl Iterator<Item = (Mark, &'a str)>,
    scale: Option<(&str, ColourScale)>,
) -> f64 {
    let mut x = left;
    for (mark, name) in marks {
        let room = 46.0 + LETTER * name.chars().count() as f64;
        if x > left && x + room > left + width + 20.0 {
            (x, top) = (left, top + ROW);
        }
        mark.draw(out, [x + 10.0, top + if mark >= Mark::EndOn { 8.0 } else { 2.0 }], 0.9, 0.0);
        let _ = writeln!(out, r#"<text x="{:.0}" y="{}">{name}</text>"#, x + 25.0, top + 12.0);
        x += room;
    }
    let Some((label, scale @ ColourScale { ends, is_open, .. })) = scale else { return top + ROW };
    let bar = left + (14.0 + LETTER * label.chars().count() as f64).round();
    let y = top + 34.0;
    let _ = writeln!(out, r#"<text x="{left}" y="{}">{label}</text>"#, y + 10.0);
    for step in 0..45 {
        let x = bar + 4.0 * f64::from(step);
        let fill = scale.colour(f64::from(step) / 44.0);
        let _ = writeln!(out, r#"<rect x="{x}" y="{y}" width="4.5" height="12" fill="{fill}"/>"#);
    }
    let digits =
        3 + (ends[1].abs().max(ends[0].abs()) / (ends[1] - ends[0])).log10().max(0.0) as usize;
    for (fraction, sign, is_shown) in
        [(0.0, "≤ ", is_open[0]), (0.5, "", false), (1.0, "≥ ", is_open[1])]
    {
        let x = bar + 180.0 * fraction;
        let value = short(ends[0] * (1.0 - fraction) + ends[1] * fraction, digits);
        let sign = if is_shown { sign } else { "" };
        let _ = writeln!(
            out,
            r#"<text x="{x}" y="{}" text-anchor="middle">{sign}{value}</text>"#,
            y + 27.0
        );
    }
    top + LEGEND_HEIGHT
}
