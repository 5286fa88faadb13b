//! The calls of CBLAS and LAPACK, on the engine's views.
#![allow(unsafe_code)]

use crate::Cause;
use crate::symbols::Symbols;
use redundancy_core::{MatMut, MatRef, NotPositiveDefinite};
use std::ffi::c_int as int;

const COLUMN_MAJOR: int = 102;
const PLAIN: int = 111;
const TRANSPOSED: int = 112;
const LOWER: int = 122;
const NOT_UNIT: int = 131;
const LEFT: int = 141;

type In = *const f64;
type Out = *mut f64;
type Dgemm =
    unsafe extern "C" fn(int, int, int, int, int, int, f64, In, int, In, int, f64, Out, int);
type Dger = unsafe extern "C" fn(int, int, int, f64, In, int, In, int, Out, int);
type Dtrsm = unsafe extern "C" fn(int, int, int, int, int, int, int, f64, In, int, Out, int);
/// With whole registers for integers, which suits both widths.
type Ddot = unsafe extern "C" fn(isize, In, isize, In, isize) -> f64;
/// Fortran takes the length of a string last.
type Dpotrf = unsafe extern "C" fn(*const u8, *const int, Out, *const int, *mut int, usize);

/// The functions of a library that takes 32-bit integers.
pub(crate) struct Calls {
    dgemm: Dgemm,
    dger: Dger,
    dtrsm: Dtrsm,
    dpotrf: Option<Dpotrf>,
}

/// The engine never has a dimension beyond 32 bits.
fn integer(value: usize) -> int {
    int::try_from(value).expect("a dimension fits 32 bits")
}

/// Whether a view is transposed, and the distance between its stored columns.
fn layout(matrix: MatRef<'_>) -> (int, int) {
    match matrix.strides() {
        (1, across) if across >= matrix.shape().0 => (PLAIN, integer(across)),
        (down, _) => (TRANSPOSED, integer(down)),
    }
}

/// A library with 64-bit integers would read the garbage above ours, so this comes before any other call.
pub(crate) fn check_integers(symbols: &Symbols<'_>) -> Result<(), Cause> {
    // SAFETY: the type is CBLAS's, with integers of either width.
    let ddot: Ddot =
        unsafe { symbols.function("cblas_ddot") }.ok_or(Cause::NoCblas("cblas_ddot"))?;
    let (x, y) = ([1.0, 2.0, 3.0], [4.0, 5.0, 6.0]);
    // SAFETY: at either width, each length below is 3, or negative, which means no entries.
    let is_right = |length| unsafe { ddot(length, x.as_ptr(), 1, y.as_ptr(), 1) } == 32.0;
    if !is_right(3) {
        return Err(Cause::WrongNumbers("ddot"));
    }
    if cfg!(target_pointer_width = "64") && !is_right(isize::MIN | 3) {
        return Err(Cause::WideIntegers);
    }
    Ok(())
}

impl Calls {
    pub(crate) fn find(symbols: &Symbols<'_>) -> Result<Self, Cause> {
        let has = |name| symbols.find(name).is_some();
        if !has("cblas_dgemm") && (has("cblas_dgemm64_") || has("cblas_dgemm_64")) {
            return Err(Cause::WideIntegers);
        }
        let needed = |name| symbols.find(name).ok_or(Cause::NoCblas(name));
        // SAFETY: the types are those of CBLAS and LAPACK.
        unsafe {
            Ok(Self {
                dgemm: needed("cblas_dgemm")?.cast(),
                dger: needed("cblas_dger")?.cast(),
                dtrsm: needed("cblas_dtrsm")?.cast(),
                dpotrf: symbols.function("dpotrf_"),
            })
        }
    }

    /// `target += alpha * left * right`.
    pub(crate) fn dgemm(
        &self,
        target: MatMut<'_>,
        alpha: f64,
        left: MatRef<'_>,
        right: MatRef<'_>,
    ) {
        let (rows, cols) = target.shape();
        let depth = left.shape().1;
        assert!(left.shape().0 == rows && right.shape() == (depth, cols), "shapes differ");
        let [m, n, k, ldc] = [rows, cols, depth, target.stride()].map(integer);
        let ((a_is, lda), (b_is, ldb)) = (layout(left), layout(right));
        let (a, b) = (left.data().as_ptr(), right.data().as_ptr());
        let c = target.into_data().as_mut_ptr();
        // SAFETY: each view's memory covers its shape at its strides, the shapes agree as asserted,
        // and the target is borrowed exclusively.
        unsafe {
            (self.dgemm)(COLUMN_MAJOR, a_is, b_is, m, n, k, alpha, a, lda, b, ldb, 1.0, c, ldc)
        }
    }

    /// `target += left * rightᵀ`, for two single columns.
    pub(crate) fn dger(&self, target: MatMut<'_>, left: MatRef<'_>, right: MatRef<'_>) {
        let (rows, cols) = target.shape();
        assert!(left.shape() == (rows, 1) && right.shape() == (cols, 1), "shapes differ");
        let [m, n, x_step, y_step, lda] =
            [rows, cols, left.strides().0, right.strides().0, target.stride()].map(integer);
        let (x, y) = (left.data().as_ptr(), right.data().as_ptr());
        let a = target.into_data().as_mut_ptr();
        // SAFETY: as in `dgemm`.
        unsafe { (self.dger)(COLUMN_MAJOR, m, n, 1.0, x, x_step, y, y_step, a, lda) }
    }

    /// Replaces the columns by L⁻¹ times them, where L is the lower triangle of `factor`.
    pub(crate) fn dtrsm(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        assert!(factor.len() >= size * size, "the factor is too short");
        let [m, n] = [size, columns.len() / size].map(integer);
        let (a, b) = (factor.as_ptr(), columns.as_mut_ptr());
        // SAFETY: the factor has m x m entries and the columns m x n, which are borrowed exclusively.
        unsafe { (self.dtrsm)(COLUMN_MAJOR, LEFT, LOWER, PLAIN, NOT_UNIT, m, n, 1.0, a, m, b, m) }
    }

    /// Replaces the lower triangle by its Cholesky factor, if the library has LAPACK.
    pub(crate) fn dpotrf(
        &self,
        block: &mut [f64],
        size: usize,
    ) -> Option<Result<(), NotPositiveDefinite>> {
        let dpotrf = self.dpotrf?;
        assert!(block.len() >= size * size, "the block is too short");
        let n = integer(size);
        let mut info = 0;
        // SAFETY: the block has n x n entries, and is borrowed exclusively.
        unsafe { dpotrf(b"L".as_ptr(), &n, block.as_mut_ptr(), &n, &mut info, 1) };
        // Not every LAPACK stops at a pivot that is infinite or not a number.
        let refused = usize::try_from(info - 1).ok();
        let accepted = refused.unwrap_or(size).min(size);
        let pivot = (0..accepted).find(|at| !block[at * (size + 1)].is_finite()).or(refused);
        Some(pivot.map_or(Ok(()), |pivot| Err(NotPositiveDefinite { pivot })))
    }
}
