//! A finished drawing, and its SVG, PNG and PDF.

use resvg::{tiny_skia, usvg};
use std::fmt::Write;

pub(crate) const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

/// A picture could not be drawn.
#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot draw the picture: {0}")]
pub struct Error(pub String);

/// A finished drawing.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(crate) size: (u32, u32),
    /// SVG elements.
    pub(crate) body: String,
}

/// XML has no way to write most control characters.
pub(crate) fn legal(text: &str) -> String {
    let is_illegal = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_illegal, "\u{fffd}")
}

/// Text that stays text inside SVG.
#[doc(hidden)]
pub fn escaped(text: &str) -> String {
    html_escape::encode_quoted_attribute(&legal(text)).into_owned()
}

impl Picture {
    /// A picture of this width and height, from the elements of its SVG.
    #[doc(hidden)]
    pub fn new(size: (u32, u32), body: String) -> Self {
        Self { size, body }
    }

    /// The pictures in rows of `columns`.
    #[doc(hidden)]
    pub fn grid(pictures: &[Self], columns: usize) -> Self {
        let mut body = String::new();
        let mut size = (0, 0);
        for row in pictures.chunks(columns.max(1)) {
            let mut left = 0;
            for picture in row {
                let _ = write!(
                    body,
                    "<g transform=\"translate({left} {})\">\n{}</g>\n",
                    size.1, picture.body
                );
                left += picture.size.0;
            }
            size = (
                size.0.max(left),
                size.1 + row.iter().map(|picture| picture.size.1).max().unwrap_or(0),
            );
        }
        Self { size, body }
    }

    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        let Self { size: (width, height), body } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"{FONT}\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
        )
    }

    fn tree(&self) -> Result<usvg::Tree, Error> {
        let mut options = usvg::Options::default();
        options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
        usvg::Tree::from_str(&self.svg(), &options).map_err(|error| Error(error.to_string()))
    }

    /// The picture as a PDF file of one page, in vectors and with its font embedded.
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        svg2pdf::to_pdf(&self.tree()?, Default::default(), Default::default())
            .map_err(|error| Error(error.to_string()))
    }

    /// The picture as a PNG file, at twice its nominal size.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let tree = self.tree()?;
        let mut pixels = tiny_skia::Pixmap::new(2 * self.size.0, 2 * self.size.1)
            .ok_or_else(|| Error("it is empty".into()))?;
        resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut pixels.as_mut());
        pixels.encode_png().map_err(|error| Error(error.to_string()))
    }
}
