//! Vectors in space. Plane models use them with z = 0.

/// x, y and z.
pub type Vector = [f64; 3];
/// Three orthonormal vectors, right-handed.
pub type Axes = [Vector; 3];

/// A translation and a rotation, or a force and a moment.
pub type Six = [Vector; 2];

/// X, Y and Z.
pub const GLOBAL: Axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// A direction cosine below this is rounding in the coordinates, and counts as 0.
pub const NEGLIGIBLE: f64 = 1e-10;
/// Directions closer than this are parallel for the purpose of choosing axes.
const PARALLEL: f64 = 1e-6;

/// The first three coordinates, with 0 for those missing.
#[inline]
pub fn padded(coordinates: &[f64]) -> Vector {
    [0, 1, 2].map(|axis| coordinates.get(axis).copied().unwrap_or(0.0))
}

/// `to - from`.
#[inline]
pub fn difference(to: Vector, from: Vector) -> Vector {
    [0, 1, 2].map(|axis| to[axis] - from[axis])
}

/// `factor * vector`.
#[inline]
pub fn times(factor: f64, vector: Vector) -> Vector {
    vector.map(|value| factor * value)
}

/// `sum += factor * vector`.
#[inline]
pub fn add(sum: &mut Vector, factor: f64, vector: Vector) {
    for axis in 0..3 {
        sum[axis] += factor * vector[axis];
    }
}

/// Six numbers in the order of the directions, as two vectors.
pub fn halves(values: [f64; 6]) -> Six {
    [padded(&values), padded(&values[3..])]
}

/// The components of a vector in these axes. [`combine`] goes back.
#[inline]
pub fn in_axes(axes: &Axes, vector: Vector) -> Vector {
    axes.map(|axis| dot(axis, vector))
}

/// The scalar product.
#[inline]
pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The vector product.
#[inline]
pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The Euclidean length.
#[inline]
pub fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

/// How far rounding to doubles, and a few operations, may have moved a point.
pub(crate) fn rounding(point: Vector) -> f64 {
    4.0 * f64::EPSILON * length(point)
}

/// The direction, unless the vector is zero or too large.
pub fn unit(vector: Vector) -> Option<Vector> {
    let length = length(vector);
    length.is_normal().then(|| vector.map(|value| value / length))
}

/// `Σ weight * vector`.
#[inline]
pub fn combine(vectors: &[Vector], weights: &[f64]) -> Vector {
    [0, 1, 2].map(|axis| vectors.iter().zip(weights).map(|(v, weight)| weight * v[axis]).sum())
}

/// The axes along `x`, with z = x × `y_hint`. Without a hint, y is Z × x, or Y if x is vertical.
/// There are none if a vector is zero or the two are parallel.
pub fn axes(x: Vector, y_hint: Option<Vector>) -> Option<Axes> {
    let x = unit(x)?;
    let vertical = x[0].hypot(x[1]) <= PARALLEL;
    let hint = y_hint.unwrap_or(if vertical { GLOBAL[1] } else { cross(GLOBAL[2], x) });
    let normal = cross(x, unit(hint)?);
    if length(normal) <= PARALLEL {
        return None;
    }
    let z = unit(normal)?;
    Some([x, cross(z, x), z])
}

/// The axes of a checked support, spring or link.
pub fn turned(x_axis: &Option<Vec<f64>>, y_axis: &Option<Vec<f64>>) -> Axes {
    let x = x_axis.as_deref().map_or(GLOBAL[0], padded);
    axes(x, y_axis.as_deref().map(padded)).unwrap_or(GLOBAL)
}

/// An orthonormal basis of up to three vectors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    vectors: Axes,
    count: usize,
}

impl Span {
    pub fn of(vectors: impl IntoIterator<Item = Vector>) -> Self {
        let mut span = Self::default();
        for vector in vectors {
            span.include(vector);
        }
        span
    }

    pub fn basis(&self) -> &[Vector] {
        &self.vectors[..self.count]
    }

    pub fn rank(&self) -> usize {
        self.count
    }

    /// The part of a vector that lies in the span.
    #[inline]
    pub fn inside(&self, vector: Vector) -> Vector {
        combine(self.basis(), &self.vectors.map(|axis| dot(axis, vector)))
    }

    #[inline]
    pub fn outside(&self, vector: Vector) -> Vector {
        difference(vector, self.inside(vector))
    }

    /// Whether a vector of length up to 1 lies in the span.
    pub fn contains(&self, vector: Vector) -> bool {
        self.count == 3 || length(self.outside(vector)) <= NEGLIGIBLE
    }

    /// Widens the span by a vector of length up to 1.
    pub fn include(&mut self, vector: Vector) {
        self.include_beyond(vector, NEGLIGIBLE);
    }

    /// The same, unless the vector reaches out of the span by no more than `slack`.
    pub(crate) fn include_beyond(&mut self, vector: Vector, slack: f64) {
        if self.count < 3
            && length(self.outside(vector)) > slack
            && let Some(axis) = unit(self.outside(self.outside(vector)))
        {
            self.vectors[self.count] = axis;
            self.count += 1;
        }
    }

    /// All that is at right angles to the span.
    pub fn complement(&self) -> Self {
        let mut whole = *self;
        for axis in GLOBAL {
            whole.include_beyond(axis, 0.1);
        }
        Self::of(whole.basis()[self.count..].iter().copied())
    }

    pub(crate) fn same_as(&self, other: &Self) -> bool {
        self.count == other.count && other.basis().iter().all(|&axis| self.contains(axis))
    }
}
