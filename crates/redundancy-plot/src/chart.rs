//! Log-log charts of time against size, with guides of slope 2 and 3.

use crate::picture::{Error, FONT, Picture};
use plotters::prelude::*;
use plotters::series::DashedLineSeries;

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
const PANEL_SIZE: (u32, u32) = (540, 440);

/// One line.
#[derive(Clone, Debug)]
pub struct Series {
    /// For the legend.
    pub label: String,
    /// A position in the palette.
    pub colour: usize,
    /// Size and seconds, both positive.
    pub points: Vec<(f64, f64)>,
}

/// One chart.
#[derive(Clone, Debug)]
pub struct Panel {
    /// Stands above it.
    pub title: String,
    /// The guide of slope 3 follows the first, and that of slope 2 the third.
    pub series: Vec<Series>,
    /// Other people's points, drawn as rings. They share the first one's label.
    pub published: Vec<Series>,
}

type Bounds = [(f64, f64); 2];

/// The least and the greatest of one coordinate over the panels.
fn extent(panels: &[Panel], coordinate: fn(&(f64, f64)) -> f64) -> (f64, f64) {
    let values = || {
        panels
            .iter()
            .flat_map(|panel| panel.series.iter().chain(&panel.published))
            .flat_map(|series| &series.points)
            .map(coordinate)
    };
    (values().reduce(f64::min).unwrap_or(1.0), values().reduce(f64::max).unwrap_or(1.0))
}

/// The panels, two to a row, on the same axis of time.
pub fn log_log(panels: &[Panel], size_label: &str) -> Result<Picture, Error> {
    let times = extent(panels, |point| point.1);
    let picture = |panel| {
        let sizes = extent(std::slice::from_ref(panel), |point| point.0);
        // The room above is for the legend.
        let bounds = [(sizes.0 / 1.4, sizes.1 * 1.4), (times.0 / 2.0, times.1 * 300.0)];
        let mut document = String::new();
        draw(&mut document, panel, bounds, size_label).map_err(|error| Error(error.to_string()))?;
        Ok(Picture { size: PANEL_SIZE, body: document })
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

fn draw(
    document: &mut String,
    panel: &Panel,
    [sizes, times]: Bounds,
    size_label: &str,
) -> Result<(), Box<dyn std::error::Error>> {
    let area = SVGBackend::with_string(document, PANEL_SIZE).into_drawing_area();
    let ticks = (0..8).flat_map(|power| [1.0, 3.0].map(|digit| digit * 10_f64.powi(power)));
    let ticks: Vec<_> = ticks.filter(|tick| (sizes.0..sizes.1).contains(tick)).collect();
    let across = (sizes.0.ln()..sizes.1.ln()).into();
    let across = Ticks { range: across, marks: ticks.iter().map(|tick| tick.ln()).collect() };
    let mut chart = ChartBuilder::on(&area)
        .caption(&panel.title, (FONT, 18))
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(62)
        .build_cartesian_2d(across, (times.0..times.1).log_scale())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(228, 228, 228))
        .label_style((FONT, 14))
        .x_desc(size_label)
        .y_labels(14)
        .x_label_formatter(&|size| format!("{:.0}", size.exp()))
        .y_label_formatter(&time_label)
        .draw()?;

    for series in &panel.series {
        let colour = PALETTE[series.colour % PALETTE.len()];
        let points = series.points.iter().map(|&(size, time)| (size.ln(), time));
        chart
            .draw_series(LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3))?
            .label(&series.label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3)));
    }
    if let Some(first) = panel.published.first() {
        let rings = panel.published.iter().flat_map(|series| {
            let style = PALETTE[series.colour % PALETTE.len()].stroke_width(2);
            series.points.iter().map(move |&(size, time)| Circle::new((size.ln(), time), 5, style))
        });
        chart
            .draw_series(rings)?
            .label(&first.label)
            .legend(|(x, y)| Circle::new((x + 10, y), 5, PALETTE[6].stroke_width(2)));
    }
    // Each guide runs a little above the last point of a series that it belongs with.
    for (slope, dash, anchor) in
        [(2, 8, panel.series.get(2).or(panel.series.last())), (3, 2, panel.series.first())]
    {
        let Some(&(size, time)) = anchor.and_then(|series| series.points.last()) else { continue };
        let guide =
            (0..=100).map(|step| sizes.0 * (sizes.1 / sizes.0).powf(f64::from(step) / 100.0));
        let guide = guide.map(|at| (at.ln(), 2.5 * time * (at / size).powi(slope)));
        let inside: Vec<_> = guide.filter(|point| (times.0..times.1).contains(&point.1)).collect();
        let ends = inside.first().into_iter().chain(inside.last()).copied();
        chart
            .draw_series(DashedLineSeries::new(ends, dash, 4, BLACK.into()))?
            .label(format!("slope {slope}"))
            .legend(move |(x, y)| {
                plotters::element::DashedPathElement::new([(x, y), (x + 20, y)], dash, 4, BLACK)
            });
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font((FONT, 13))
        .draw()?;
    Ok(area.present()?)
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
