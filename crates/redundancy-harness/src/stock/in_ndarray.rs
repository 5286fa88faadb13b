//! The paper's method in ndarray's and ndarray-linalg's own high-level calls.

use super::Stock;
use ndarray::{Array1, Array2, ArrayView2, Axis, ShapeBuilder, aview1, s};
use ndarray_linalg::InverseC;
use redundancy_core::{Matrix, NotPositiveDefinite};

#[derive(Default)]
struct Matrices {
    a: Array2<f64>,
    c: Vec<f64>,
    flexibility: Array2<f64>,
    r: Array2<f64>,
}

/// Sets OpenBLAS's thread count for the whole process.
pub(super) fn stock(threads: usize) -> Box<dyn Stock> {
    redundancy_ndarray::set_openblas_threads(threads);
    Box::new(Matrices::default())
}

fn outer(left: &Array1<f64>, right: &Array1<f64>) -> Array2<f64> {
    left.view().insert_axis(Axis(1)).dot(&right.view().insert_axis(Axis(0)))
}

impl Stock for Matrices {
    fn recompute(&mut self, a: &Matrix, c: &[f64]) -> Result<(), NotPositiveDefinite> {
        let a = ArrayView2::from_shape(a.shape().f(), a.data())
            .expect("the data fill the shape")
            .to_owned();
        let at_c = &a.t() * &aview1(c);
        let flexibility = at_c.dot(&a).invc().map_err(|_| NotPositiveDefinite { pivot: 0 })?;
        let r = Array2::eye(c.len()) - a.dot(&flexibility).dot(&at_c);
        *self = Self { a, c: c.to_vec(), flexibility, r };
        Ok(())
    }

    fn add(&mut self, row: &[f64], stiffness: f64) {
        let row = aview1(row);
        let q = self.c.len();
        let x = self.flexibility.dot(&row);
        let factor = stiffness / (1.0 + stiffness * row.dot(&x));
        self.flexibility -= &outer(&(factor * &x), &x);
        self.a.push_row(row).expect("the row has n entries");
        self.c.push(stiffness);
        let mut u = self.a.dot(&x);
        u[q] = -1.0 / stiffness;
        let mut r = outer(&(factor * &u), &(&u * &aview1(&self.c)));
        r.slice_mut(s![..q, ..q]).scaled_add(1.0, &self.r);
        self.r = r;
    }

    fn remove(&mut self, at: usize) {
        let x = self.flexibility.dot(&self.a.row(at));
        let g = self.r[(at, at)];
        self.flexibility += &outer(&(self.c.remove(at) / g * &x), &x);
        self.r -= &outer(&(&self.r.column(at) / g), &self.r.row(at).to_owned());
        self.r.remove_index(Axis(0), at);
        self.r.remove_index(Axis(1), at);
        self.a.remove_index(Axis(0), at);
    }

    fn respond(&self, loads: &[f64], imposed: &[f64]) -> (Vec<f64>, Vec<f64>) {
        (self.flexibility.dot(&aview1(loads)).to_vec(), self.r.dot(&aview1(imposed)).to_vec())
    }
}
