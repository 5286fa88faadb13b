//! The colours and the markers of the lines.

use plotters::style::RGBColor;

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const PALETTE: [RGBColor; 7] = [
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    GREY,
];
pub(super) const GREY: RGBColor = RGBColor(90, 90, 90);
pub(super) const SHADE: RGBColor = RGBColor(238, 238, 238);

/// The slopes of the guides, with the lengths of their dashes. As in the paper, one is dashed and one dotted.
pub(super) const GUIDES: [(f64, i32); 2] = [(2.0, 8), (3.0, 2)];

/// Outlines in pixels: a disc, a diamond, a triangle, the same upside down, a square, two more
/// triangles and a star. There is one more than there are colours, so that no pair repeats soon.
const MARKERS: [&[(i32, i32)]; 8] = [
    &[(-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2), (-4, -2)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(0, 6), (5, -4), (-5, -4)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(6, 0), (-4, 5), (-4, -5)],
    &[(-6, 0), (4, 5), (4, -5)],
    &[(0, -7), (2, -2), (7, 0), (2, 2), (0, 7), (-2, 2), (-7, 0), (-2, -2)],
];

pub(super) fn colour(style: usize) -> RGBColor {
    PALETTE[style % PALETTE.len()]
}

pub(super) fn marker(style: usize) -> &'static [(i32, i32)] {
    MARKERS[style % MARKERS.len()]
}
