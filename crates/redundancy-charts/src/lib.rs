//! The line charts of the benchmark's report. Every line has its own marker, so they survive print in grey.

mod axis;
mod legend;
mod panel;
mod picture;
mod style;

pub use axis::{Axis, Scale};
pub use picture::{Error, Picture, escaped};

/// One measurement.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Point {
    /// Its place across.
    pub x: f64,
    /// Its value.
    pub y: f64,
    /// The ends of its error bar.
    pub interval: Option<[f64; 2]>,
    /// An estimate is drawn as a cross, on a dashed line.
    pub is_estimated: bool,
}

impl Point {
    /// Without an error bar.
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None, is_estimated: false }
    }
}

/// One line.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Series {
    /// For the legend.
    pub label: String,
    /// Chooses its colour and its marker.
    pub style: usize,
    /// From left to right.
    pub points: Vec<Point>,
    /// The slope of a guide beside it. Of several series with one slope, the first has the guide.
    pub guide: Option<f64>,
}

/// One chart.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Panel {
    /// Stands above it.
    pub title: String,
    /// The horizontal axis.
    pub across: Axis,
    /// The vertical axis. Panels with the same one share its range.
    pub up: Axis,
    /// Our own measurements.
    pub series: Vec<Series>,
    /// Other people's points, as hollow markers. They share the first one's label.
    pub published: Vec<Series>,
    /// A part that is set off in grey.
    pub shade: Option<Shade>,
}

/// A grey part of a chart, with its meaning.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Shade {
    /// Everything to the left of this place.
    LeftOf(f64, &'static str),
    /// The values from the first to the second.
    Between([f64; 2], &'static str),
}

impl Panel {
    /// A chart of the series that have points.
    pub fn new(title: impl Into<String>, across: Axis, up: Axis, mut series: Vec<Series>) -> Self {
        for line in series.iter_mut() {
            line.points.retain(|point| across.holds(point.x) && up.holds(point.y));
        }
        series.retain(|line| !line.points.is_empty());
        Self { title: title.into(), across, up, series, published: Vec::new(), shade: None }
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().chain(&self.published).flat_map(|series| &series.points)
    }
}

/// The panels that have points, two to a row, with their legends below them. Nothing if none has any.
#[doc(hidden)]
pub fn lines(mut panels: Vec<Panel>) -> Result<Option<Picture>, Error> {
    panels.retain(|panel| !panel.series.is_empty());
    let legends: Vec<_> = panels.iter().map(legend::of).collect();
    let Some(first) = legends.first() else { return Ok(None) };
    let is_shared = legends.iter().all(|legend| legend.body == first.body);
    let mut pictures = Vec::new();
    for (panel, legend) in panels.iter().zip(&legends) {
        let alike = panels.iter().filter(|other| other.up == panel.up);
        let values = alike.flat_map(Panel::points).map(|point| point.y);
        let chart = panel::draw(panel, values.collect())?;
        pictures.push(if is_shared { chart } else { Picture::grid(&[chart, legend.clone()], 1) });
    }
    let charts = Picture::grid(&pictures, 2);
    Ok(Some(if is_shared { Picture::grid(&[charts, first.clone()], 1) } else { charts }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(points: Vec<Point>) -> Option<Picture> {
        let series = vec![Series { label: "a <b>".into(), points, ..Series::default() }];
        let [across, up] = [Axis::new("size", Scale::Log), Axis::new("ratio", Scale::Ratio)];
        lines(vec![Panel::new("x\u{7}", across, up, series)]).unwrap()
    }

    #[test]
    fn each_end_that_is_cut_off_gets_an_arrow() {
        let polygons = |interval| {
            let point = Point { interval: Some(interval), ..Point::at(4.0, 1.0) };
            drawn(vec![point]).unwrap().body.matches("<polygon").count()
        };
        let whole = polygons([0.98, 1.02]);
        assert_eq!([[0.98, 2.0], [0.5, 2.0]].map(polygons), [whole + 1, whole + 2]);
    }

    #[test]
    fn one_point_makes_a_chart_in_every_format_and_an_impossible_one_makes_none() {
        let picture = drawn(vec![Point::at(4.0, 1.0)]).unwrap();
        assert!(picture.svg().contains("a &lt;b&gt;") && picture.png().is_ok());
        assert!(picture.pdf().unwrap().starts_with(b"%PDF"));
        assert!(drawn(vec![Point::at(4.0, 0.0), Point::at(f64::NAN, 1.0)]).is_none());
    }
}
