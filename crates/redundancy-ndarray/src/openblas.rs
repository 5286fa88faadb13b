//! The calls into OpenBLAS that ndarray does not offer.
#![allow(unsafe_code)]

use cblas_sys::CBLAS_LAYOUT::CblasColMajor;
use cblas_sys::CBLAS_TRANSPOSE::{CblasNoTrans, CblasTrans};
use openblas_src as _;
use redundancy_core::PanelUpdate;
use std::ffi::{CStr, c_char, c_int};
use std::sync::{Mutex, PoisonError};

unsafe extern "C" {
    safe fn openblas_set_num_threads(count: c_int);
    safe fn openblas_get_corename() -> *const c_char;
    safe fn openblas_get_config() -> *const c_char;
}

/// Guards the process-wide thread count, and the buffer behind `openblas_get_config`.
static LIBRARY: Mutex<()> = Mutex::new(());

/// LAPACK's integers have 32 bits. The engine never has a dimension beyond them.
pub(crate) fn integer(value: usize) -> c_int {
    c_int::try_from(value).expect("a dimension fits 32 bits")
}

pub(crate) fn with_threads<R>(count: usize, task: impl FnOnce() -> R) -> R {
    let _turn = LIBRARY.lock().unwrap_or_else(PoisonError::into_inner);
    openblas_set_num_threads(integer(count));
    task()
}

fn text(source: extern "C" fn() -> *const c_char) -> String {
    let _turn = LIBRARY.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: both sources return a static, NUL-terminated string, and the lock keeps it still.
    unsafe { CStr::from_ptr(source()) }.to_string_lossy().into_owned()
}

pub(crate) fn kernel() -> String {
    text(openblas_get_corename)
}

pub(crate) fn version() -> String {
    text(openblas_get_config).split_whitespace().take(2).collect::<Vec<_>>().join(" ")
}

/// `target += left * rightᵀ`. ndarray would pass a single column as a transposed row, which takes
/// a slower kernel.
pub(crate) fn update(PanelUpdate { target, left, right, .. }: PanelUpdate<'_>) {
    let ((rows, cols), rank) = (target.shape(), left.shape().1);
    assert!(left.shape().0 == rows && right.shape() == (cols, rank), "shapes differ");
    assert!(left.strides().0 == 1 && right.strides().0 == 1, "a factor is not column-major");
    let [m, n, k, lda, ldb, ldc] =
        [rows, cols, rank, left.strides().1, right.strides().1, target.stride()].map(integer);
    let (a, b, c) = (left.data().as_ptr(), right.data().as_ptr(), target.into_data().as_mut_ptr());
    let (layout, plain, transposed) = (CblasColMajor, CblasNoTrans, CblasTrans);
    // SAFETY: each view's memory covers its shape at its stride, the shapes agree as asserted,
    // and the target is borrowed exclusively.
    unsafe {
        cblas_sys::cblas_dgemm(layout, plain, transposed, m, n, k, 1.0, a, lda, b, ldb, 1.0, c, ldc)
    }
}
