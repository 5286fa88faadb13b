//! The marks of a structural drawing, and its legend.

use redundancy_model::{Direction, Support};
use std::fmt::Write;

pub(crate) type Point = [f64; 2];

pub(crate) const INK: &str = "#333";
/// Vermilion is not in the colour scale, and the dashes say the same without colour.
pub(crate) const ZERO_STROKE: &str = r##"stroke="#d55e00" stroke-dasharray="6 4""##;

/// For a nearly critical member. Dots set it apart from the dashes.
pub(crate) const NEARLY_STROKE: &str = r##"stroke="#cc79a7" stroke-dasharray="2 3""##;
const ALARM: &str = "#d55e00";

/// Viridis, which is safe for colour-blind readers, without the end that is too pale on white.
pub(crate) fn colour(fraction: f64) -> String {
    format!("#{:x}", colorous::VIRIDIS.eval_continuous(0.92 * fraction.clamp(0.0, 1.0)))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    Clamped,
    Pinned,
    Sliding,
    Hinge,
    /// A node that moves in a near mechanism.
    Loose,
    /// Only for the legend.
    NearlyCritical,
}

impl Mark {
    pub fn of(support: &Support, dimension: u8) -> Self {
        let held = |directions: &[Direction]| {
            directions.iter().filter(|direction| support.fix.contains(direction)).count()
        };
        match (
            held(&Direction::ALL[..3]) == usize::from(dimension),
            held(&Direction::ALL[3..]) == if dimension == 2 { 1 } else { 3 },
        ) {
            (true, true) => Self::Clamped,
            (true, false) => Self::Pinned,
            (false, _) => Self::Sliding,
        }
    }

    /// Draws the mark at a node, turned clockwise by `degrees`.
    pub fn draw(self, out: &mut String, [x, y]: Point, size: f64, degrees: f64) {
        let (fill, path) = match self {
            Self::Loose => ("none", "M-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0"),
            Self::NearlyCritical => ("none", "M-11 0h22"),
            Self::Clamped => (INK, "M-10 0h20v7h-20z"),
            Self::Pinned => ("#999", "M0 0l8 13h-16z"),
            Self::Sliding => ("white", "M0 0l8 11h-16zM-10 15h20"),
            Self::Hinge => ("white", "M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0"),
        };
        let stroke = match self {
            Self::Loose => format!(r#"stroke="{ALARM}" stroke-width="2.5""#),
            Self::NearlyCritical => format!(r#"{NEARLY_STROKE} stroke-width="4""#),
            _ => format!(r#"stroke="{INK}" stroke-width="1.2""#),
        };
        let transform =
            format_args!("translate({x:.1} {y:.1}) rotate({degrees:.0}) scale({size:.2})");
        let _ =
            writeln!(out, r#"<path transform="{transform}" d="{path}" fill="{fill}" {stroke}/>"#);
    }

    fn name(self) -> &'static str {
        match self {
            Self::Clamped => "clamped",
            Self::Pinned => "pinned",
            Self::Sliding => "partly held",
            Self::Hinge => "hinge",
            Self::Loose => "near mechanism",
            Self::NearlyCritical => "nearly critical",
        }
    }

    /// Whether it stands in the legend's last row.
    pub fn is_alarm(self) -> bool {
        matches!(self, Self::Loose | Self::NearlyCritical)
    }
}

pub(crate) const LEGEND_HEIGHT: f64 = 84.0;
/// Added for the marks that are alarms.
pub(crate) const ALARM_HEIGHT: f64 = 24.0;

/// The marks in use, and the colour scale up to `scale_end` if there is one.
pub(crate) fn legend(
    out: &mut String,
    [left, top]: Point,
    marks: impl Iterator<Item = Mark>,
    scale_end: Option<f64>,
) {
    let (alarms, plain): (Vec<_>, Vec<_>) = marks.partition(|mark| mark.is_alarm());
    for (row, top, width) in [(plain, top, 105.0), (alarms, top + LEGEND_HEIGHT - 10.0, 150.0)] {
        for (index, mark) in row.into_iter().enumerate() {
            let x = left + 10.0 + width * index as f64;
            mark.draw(out, [x, top + if mark >= Mark::Hinge { 8.0 } else { 2.0 }], 0.9, 0.0);
            let _ = writeln!(
                out,
                r#"<text x="{}" y="{}">{}</text>"#,
                x + 15.0,
                top + 12.0,
                mark.name()
            );
        }
    }
    let Some(end) = scale_end else { return };
    let (bar, y) = (left + 82.0, top + 34.0);
    let _ = writeln!(out, r#"<text x="{left}" y="{}">redundancy</text>"#, y + 10.0);
    for step in 0..45 {
        let (x, fill) = (bar + 4.0 * f64::from(step), colour(f64::from(step) / 44.0));
        let _ = writeln!(out, r#"<rect x="{x}" y="{y}" width="4.5" height="12" fill="{fill}"/>"#);
    }
    for fraction in [0.0, 0.5, 1.0] {
        let (x, value) = (bar + 180.0 * fraction, end * fraction);
        let _ =
            writeln!(out, r#"<text x="{x}" y="{}" text-anchor="middle">{value}</text>"#, y + 27.0);
    }
    let _ = writeln!(
        out,
        r#"<path d="M{} {}h36" stroke-width="3" {ZERO_STROKE}/>"#,
        bar + 205.0,
        y + 6.0
    );
    let _ = writeln!(out, r#"<text x="{}" y="{}">zero</text>"#, bar + 248.0, y + 10.0);
}
