//! The legend of a chart. It stands below the axes, where it hides nothing.

use super::style::{GREY, GUIDES, SHADE, colour, marker};
use super::{Panel, Shade};
use crate::picture::{Picture, escaped};
use plotters::style::RGBColor;

const LEFT: u32 = 36;
const LINE_HEIGHT: u32 = 19;
/// A generous mean width of a letter, since the viewer chooses the font.
const LETTER: f64 = 7.2;

fn css(RGBColor(red, green, blue): RGBColor) -> String {
    format!("rgb({red},{green},{blue})")
}

fn outline(style: usize, fill: &str, stroke: &str) -> String {
    let corners: Vec<_> = marker(style).iter().map(|(x, y)| format!("{x},{y}")).collect();
    format!("<polygon points=\"{}\" fill=\"{fill}\" stroke=\"{stroke}\"/>", corners.join(" "))
}

fn path(steps: &str, stroke: &str, more: &str) -> String {
    format!("<path d=\"{steps}\" stroke=\"{stroke}\" {more}/>")
}

/// Each symbol, centred on the origin, with its meaning.
fn entries(panel: &Panel) -> Vec<(String, String)> {
    const LINE: &str = "M-13 0H13";
    const THICK: &str = "stroke-width=\"2\"";
    let grey = css(GREY);
    let mut entries = Vec::new();
    for series in &panel.series {
        let colour = css(colour(series.style));
        let symbol = path(LINE, &colour, THICK) + &outline(series.style, &colour, "none");
        entries.push((symbol, series.label.clone()));
    }
    if let Some(first) = panel.published.first() {
        entries.push((outline(0, "white", &grey), first.label.clone()));
    }
    if panel.points().any(|point| point.is_estimated) {
        let cross = path("M-4-4L4 4M-4 4L4-4", &grey, THICK);
        entries.push((cross, "estimated from blocks of columns".into()));
    }
    if panel.points().any(|point| point.interval.is_some()) {
        let bar = path("M0-6V6M-4-6H4M-4 6H4", &grey, "");
        entries.push((bar, "95 % interval, where it is wider than its marker".into()));
    }
    for (slope, dash) in GUIDES {
        if panel.series.iter().any(|series| series.guide == Some(slope)) {
            let dashes = format!("stroke-dasharray=\"{dash} 4\"");
            entries.push((path(LINE, "black", &dashes), format!("slope {slope}")));
        }
    }
    if let Some(Shade::LeftOf(_, meaning) | Shade::Between(_, meaning)) = panel.shade {
        entries.push((path(LINE, &css(SHADE), "stroke-width=\"12\""), meaning.into()));
    }
    entries
}

pub(super) fn of(panel: &Panel) -> Picture {
    let mut body = String::new();
    let mut size = (0, 0);
    for (symbol, meaning) in entries(panel) {
        body += &format!(
            "<g transform=\"translate({LEFT} {})\">{symbol}<text x=\"22\" y=\"4\" font-size=\"13\">{}</text></g>\n",
            size.1 + LINE_HEIGHT / 2,
            escaped(&meaning)
        );
        let width = LEFT + 30 + (LETTER * meaning.chars().count() as f64) as u32;
        size = (size.0.max(width), size.1 + LINE_HEIGHT);
    }
    Picture { size: (size.0, size.1 + LINE_HEIGHT / 2), body }
}
