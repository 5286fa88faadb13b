//! The axes and the lines of one chart.

use super::axis::Ticks;
use super::style::{GUIDES, SHADE, colour, marker};
use super::{Panel, Point, Scale, Series, Shade};
use crate::picture::{Error, FONT, Picture, legal};
use plotters::prelude::*;
use plotters::series::DashedLineSeries;

const SIZE: (u32, u32) = (540, 400);

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Ticks, Ticks>>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

/// The vertical axis holds all `values`.
pub(super) fn draw(panel: &Panel, values: Vec<f64>) -> Result<Picture, Error> {
    let mut body = String::new();
    draw_into(&mut body, panel, &values).map_err(|error| Error(error.to_string()))?;
    Ok(Picture { size: SIZE, body })
}

fn draw_into(document: &mut String, panel: &Panel, values: &[f64]) -> Drawn {
    let Panel { across, up, .. } = panel;
    let area = SVGBackend::with_string(document, SIZE).into_drawing_area();
    let places: Vec<_> = panel.points().map(|point| point.x).collect();
    let mut chart = ChartBuilder::on(&area)
        .caption(legal(&panel.title), (FONT, 19))
        .margin(12)
        .margin_right(22)
        .x_label_area_size(44)
        .y_label_area_size(74)
        .build_cartesian_2d(across.ticks(&places), up.ticks(values))?;
    let (width, height) = (chart.x_range(), chart.y_range());
    let shaded = panel.shade.map(|shade| match shade {
        Shade::LeftOf(end, _) => {
            [(width.start, height.start), (across.place(end).min(width.end), height.end)]
        }
        Shade::Between([low, high], _) => {
            [(width.start, up.place(low)), (width.end, up.place(high))]
        }
    });
    chart.draw_series(shaded.map(|corners| Rectangle::new(corners, SHADE.filled())))?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(218, 218, 218))
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .x_desc(legal(&across.title))
        .y_desc(legal(&up.title))
        .x_label_formatter(&|&place| across.label(place))
        .y_label_formatter(&|&place| up.label(place))
        .draw()?;

    draw_guides(&mut chart, panel)?;
    for series in &panel.published {
        let mut ring = marker(series.style).to_vec();
        ring.push(ring[0]);
        let ring = || PathElement::new(ring.clone(), colour(series.style));
        let place = |point: &Point| (across.place(point.x), up.place(point.y));
        chart.draw_series(
            series.points.iter().map(|point| EmptyElement::at(place(point)) + ring()),
        )?;
    }
    // Ratios lie close together, so each line stands a little beside the last.
    let step = if up.scale == Scale::Ratio { 0.012 * (width.end - width.start) } else { 0.0 };
    for (index, series) in panel.series.iter().enumerate() {
        let shift = step * (index as f64 - (panel.series.len() - 1) as f64 / 2.0);
        draw_line(&mut chart, panel, series, shift)?;
    }
    Ok(area.present()?)
}

fn draw_line(chart: &mut Chart<'_, '_>, panel: &Panel, series: &Series, shift: f64) -> Drawn {
    let colour = colour(series.style);
    let place = |point: &Point| (panel.across.place(point.x) + shift, panel.up.place(point.y));
    for ends in series.points.windows(2) {
        let places = ends.iter().map(place);
        if ends.iter().any(|end| end.is_estimated) {
            chart.draw_series(DashedLineSeries::new(places, 5, 3, colour.stroke_width(2)))?;
        } else {
            chart.draw_series(LineSeries::new(places, colour.stroke_width(2)))?;
        }
    }
    for point in &series.points {
        if let Some(interval) = point.interval {
            draw_bar(chart, place(point).0, interval.map(|end| panel.up.place(end)), colour)?;
        }
        if point.is_estimated {
            chart.draw_series([Cross::new(place(point), 4, colour.stroke_width(2))])?;
        } else {
            let shape = Polygon::new(marker(series.style), colour.filled());
            chart.draw_series([EmptyElement::at(place(point)) + shape])?;
        }
    }
    Ok(())
}

/// An arrow says that the interval goes on beyond the axis.
fn draw_bar(chart: &mut Chart<'_, '_>, x: f64, ends: [f64; 2], colour: RGBColor) -> Drawn {
    let height = chart.y_range();
    let shown = ends.map(|end| (x, end.max(height.start).min(height.end)));
    chart.draw_series([PathElement::new(shown, colour)])?;
    for ((end, shown), inwards) in ends.into_iter().zip(shown).zip([-7, 7]) {
        if end == shown.1 {
            chart.draw_series([
                EmptyElement::at(shown) + PathElement::new([(-4, 0), (4, 0)], colour)
            ])?;
        } else {
            let arrow = Polygon::new([(0, 0), (-4, inwards), (4, inwards)], colour.filled());
            chart.draw_series([EmptyElement::at(shown) + arrow])?;
        }
    }
    Ok(())
}

/// Each guide runs a little above the last point of its series.
fn draw_guides(chart: &mut Chart<'_, '_>, panel: &Panel) -> Drawn {
    let (width, height) = (chart.x_range(), chart.y_range());
    for (slope, dash) in GUIDES {
        let series = panel.series.iter().find(|series| series.guide == Some(slope));
        let Some(anchor) = series.and_then(|series| series.points.last()) else { continue };
        let (x, y) = (anchor.x.ln(), (2.5 * anchor.y).ln());
        let from = (x + (height.start - y) / slope).max(width.start);
        let to = (x + (height.end - y) / slope).min(width.end);
        let ends = [from, to].map(|place| (place, y + slope * (place - x)));
        if from < to {
            chart.draw_series(DashedLineSeries::new(ends, dash, 4, BLACK.into()))?;
        }
    }
    Ok(())
}
