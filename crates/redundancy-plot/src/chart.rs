//! Log-log charts of time against size, with guides of slope 2 and 3.

use crate::picture::{Error, FONT, Picture};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::series::DashedLineSeries;
use std::ops::Range;

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(crate) const PALETTE: [RGBColor; 7] = [
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(110, 110, 110),
];
const GREY: RGBColor = PALETTE[6];
const SHADE: RGBColor = RGBColor(240, 240, 240);

/// One time.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// Positive.
    pub size: f64,
    /// Positive.
    pub seconds: f64,
    /// An estimate is drawn as a cross, on a dashed line.
    pub is_estimated: bool,
}

impl Point {
    fn place(&self) -> (f64, f64) {
        (self.size.ln(), self.seconds)
    }
}

/// One line.
#[derive(Clone, Debug)]
pub struct Series {
    /// For the legend.
    pub label: String,
    /// A position in the palette.
    pub colour: usize,
    /// By ascending size.
    pub points: Vec<Point>,
    /// The slope of a guide beside it. Of several series with one slope, the first has the guide.
    pub guide: Option<f64>,
}

impl Series {
    fn colour(&self) -> RGBColor {
        PALETTE[self.colour % PALETTE.len()]
    }
}

/// One chart.
#[derive(Clone, Debug)]
pub struct Panel {
    /// Stands above it.
    pub title: String,
    /// Our own times.
    pub series: Vec<Series>,
    /// Other people's points, drawn as rings. They share the first one's label.
    pub published: Vec<Series>,
    /// The sizes up to this one are shaded, as fitting in the cache.
    pub cached_up_to: Option<f64>,
}

struct Bounds {
    sizes: Range<f64>,
    times: Range<f64>,
    /// Longer times, in the room for the legend, get no label.
    longest_label: f64,
}

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Ticks, LogCoord<f64>>>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

/// The least and the greatest of one coordinate over the panels.
fn extent(panels: &[Panel], coordinate: fn(&Point) -> f64) -> (f64, f64) {
    let values = || {
        panels
            .iter()
            .flat_map(|panel| panel.series.iter().chain(&panel.published))
            .flat_map(|series| &series.points)
            .map(coordinate)
    };
    (values().reduce(f64::min).unwrap_or(1.0), values().reduce(f64::max).unwrap_or(1.0))
}

/// The panels, each of `size` pixels and two to a row, on the same axis of time.
pub fn log_log(panels: &[Panel], size: (u32, u32), size_label: &str) -> Result<Picture, Error> {
    let (shortest, longest) = extent(panels, |point| point.seconds);
    // The room above is for the legend.
    let times = shortest / 2.0..longest * (longest / shortest).powf(0.4).max(100.0);
    let picture = |panel| {
        let (smallest, largest) = extent(std::slice::from_ref(panel), |point| point.size);
        let sizes = smallest / 1.4..largest * 1.4;
        let bounds = Bounds { sizes, times: times.clone(), longest_label: 10.0 * longest };
        let mut body = String::new();
        draw(SVGBackend::with_string(&mut body, size), panel, &bounds, size_label)
            .map_err(|error| Error(error.to_string()))?;
        Ok(Picture { size, body })
    };
    Ok(Picture::grid(&panels.iter().map(picture).collect::<Result<Vec<_>, _>>()?, 2))
}

fn time_label(seconds: &f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]
        .into_iter()
        .find(|unit| *seconds >= 0.999 * unit.0)
        .unwrap_or((1e-9, "ns"));
    format!("{:.0} {unit}", seconds / scale)
}

fn draw(backend: SVGBackend<'_>, panel: &Panel, bounds: &Bounds, size_label: &str) -> Drawn {
    let area = backend.into_drawing_area();
    let Bounds { sizes, times, longest_label } = bounds;
    let label =
        |seconds: &f64| if seconds <= longest_label { time_label(seconds) } else { String::new() };
    let ticks = (0..8).flat_map(|power| [1.0, 3.0].map(|digit| digit * 10_f64.powi(power)));
    let marks = ticks.filter(|tick| sizes.contains(tick)).map(f64::ln).collect();
    let across = Ticks { range: (sizes.start.ln()..sizes.end.ln()).into(), marks };
    let mut chart = ChartBuilder::on(&area)
        .caption(&panel.title, (FONT, 18))
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(72)
        .build_cartesian_2d(across, times.clone().log_scale())?;
    let shaded = panel.cached_up_to.map(|size| size.clamp(sizes.start, sizes.end).ln());
    if let Some(end) = shaded {
        let corners = [(sizes.start.ln(), times.start), (end, times.end)];
        chart.draw_series([Rectangle::new(corners, SHADE.filled())])?;
    }
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(222, 222, 222))
        .label_style((FONT, 14))
        .x_desc(size_label)
        .y_labels(14)
        .x_label_formatter(&|size| format!("{:.0}", size.exp()))
        .y_label_formatter(&label)
        .draw()?;

    for series in panel.series.iter() {
        draw_line(&mut chart, series)?;
    }
    draw_estimates(&mut chart, &panel.series)?;
    draw_published(&mut chart, &panel.published)?;
    draw_guides(&mut chart, &panel.series, bounds)?;
    if shaded.is_some() {
        chart
            .draw_series(std::iter::empty::<Circle<(f64, f64), i32>>())?
            .label("at least half of the data fits in the cache")
            .legend(|(x, y)| {
                Rectangle::new([(x, y - 5), (x + 20, y + 5)], RGBColor(222, 222, 222).filled())
            });
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE.mix(0.85))
        .label_font((FONT, 14))
        .draw()?;
    Ok(area.present()?)
}

fn draw_line<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>, series: &Series) -> Drawn {
    let colour = series.colour();
    for ends in series.points.windows(2) {
        let places = ends.iter().map(Point::place);
        if ends.iter().any(|end| end.is_estimated) {
            chart.draw_series(DashedLineSeries::new(places, 5, 3, colour.stroke_width(2)))?;
        } else {
            chart.draw_series(LineSeries::new(places, colour.stroke_width(2)))?;
        }
    }
    let measured = series.points.iter().filter(|point| !point.is_estimated);
    chart
        .draw_series(measured.map(|point| Circle::new(point.place(), 3, colour.filled())))?
        .label(&series.label)
        .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3)));
    Ok(())
}

fn draw_estimates<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>, all: &[Series]) -> Drawn {
    let mut crosses = Vec::new();
    for series in all {
        let estimates = series.points.iter().filter(|point| point.is_estimated);
        crosses.extend(
            estimates.map(|point| Cross::new(point.place(), 4, series.colour().stroke_width(2))),
        );
    }
    if !crosses.is_empty() {
        chart
            .draw_series(crosses)?
            .label("estimated from blocks of columns")
            .legend(|(x, y)| Cross::new((x + 10, y), 4, GREY.stroke_width(2)));
    }
    Ok(())
}

fn draw_published<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>, published: &[Series]) -> Drawn {
    let Some(first) = published.first() else { return Ok(()) };
    let rings = published.iter().flat_map(|series| {
        let style = series.colour().stroke_width(2);
        series.points.iter().map(move |point| Circle::new(point.place(), 5, style))
    });
    chart
        .draw_series(rings)?
        .label(&first.label)
        .legend(|(x, y)| Circle::new((x + 10, y), 5, GREY.stroke_width(2)));
    Ok(())
}

/// Each guide runs a little above the last point of its series. As in the paper, the guide of slope
/// 2 is dashed and that of slope 3 dotted.
fn draw_guides<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>, all: &[Series], bounds: &Bounds) -> Drawn {
    let Bounds { sizes, times, .. } = bounds;
    for (slope, dash) in [(2.0, 8), (3.0, 2)] {
        let series = all.iter().find(|series| series.guide == Some(slope));
        let Some(anchor) = series.and_then(|series| series.points.last()) else { continue };
        let steps = (0..=100)
            .map(|step| sizes.start * (sizes.end / sizes.start).powf(f64::from(step) / 100.0));
        let guide =
            steps.map(|size| (size.ln(), 2.5 * anchor.seconds * (size / anchor.size).powf(slope)));
        let inside: Vec<_> = guide.filter(|point| times.contains(&point.1)).collect();
        let ends = inside.first().into_iter().chain(inside.last()).copied();
        chart
            .draw_series(DashedLineSeries::new(ends, dash, 4, BLACK.into()))?
            .label(format!("slope {slope}"))
            .legend(move |(x, y)| DashedPathElement::new([(x, y), (x + 20, y)], dash, 4, BLACK));
    }
    Ok(())
}

/// An axis with its own marks. plotters' logarithmic one has too few over two or three decades.
pub(crate) struct Ticks {
    pub range: plotters::coord::types::RangedCoordf64,
    pub marks: Vec<f64>,
}

impl Ranged for Ticks {
    type FormatOption = plotters::coord::ranged1d::DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.range.map(value, limit)
    }

    fn key_points<Hint: plotters::coord::ranged1d::KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.marks.clone()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.range.range()
    }
}
