//! The dimensions of a hollow section.

use super::dimensions;

/// In millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Hollow {
    pub height: f64,
    /// A round tube has none.
    pub width: Option<f64>,
    pub wall: f64,
    pub make: Make,
}

/// How a hollow section is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Make {
    HotFinished,
    ColdFormed,
    /// It has the corners of a hot-finished section, and the buckling curve of a cold-formed one.
    Unknown,
}

impl Make {
    /// What stands for it in a name.
    pub(crate) fn letters(self) -> &'static str {
        match self {
            Self::HotFinished => "HF",
            Self::ColdFormed => "CF",
            Self::Unknown => "",
        }
    }
}

impl Hollow {
    /// The outer and the inner radius that EN 10210-2 and EN 10219-2 calculate with.
    pub(crate) fn radii(&self) -> [f64; 2] {
        let factors = match self.wall {
            _ if self.make != Make::ColdFormed => [1.5, 1.0],
            ..=6.0 => [2.0, 1.0],
            ..=10.0 => [2.5, 1.5],
            _ => [3.0, 2.0],
        };
        factors.map(|factor| factor * self.wall)
    }

    /// The standard sizes of its kind whose walls are compact enough not to buckle by themselves.
    pub(crate) fn standard_sizes(self) -> Vec<Self> {
        let (outlines, most_slender): (Vec<_>, _) = match self.width {
            None => (dimensions::ROUND.map(|size| (size, None)).into(), 50.0),
            Some(width) if width == self.height => {
                (dimensions::SQUARE.map(|size| (size, Some(size))).into(), 35.0)
            }
            Some(_) => (dimensions::RECTANGULAR.map(|[h, b]| (h, Some(b))).into(), 35.0),
        };
        let mut sizes = Vec::new();
        for (height, width) in outlines {
            for wall in dimensions::WALLS {
                if height <= most_slender * wall && width.unwrap_or(height) >= 8.0 * wall {
                    sizes.push(Self { height, width, wall, ..self });
                }
            }
        }
        sizes
    }
}
