//! The calls into OpenBLAS that ndarray does not offer.
#![allow(unsafe_code)]

use cblas_sys::CBLAS_LAYOUT::CblasColMajor;
use cblas_sys::CBLAS_TRANSPOSE::{CblasNoTrans, CblasTrans};
#[cfg(not(target_os = "linux"))]
use openblas_src as _;
use redundancy_core::PanelUpdate;
use std::ffi::{CStr, c_char, c_int};
use std::sync::OnceLock;

unsafe extern "C" {
    pub(crate) safe fn openblas_set_num_threads(count: c_int);
    pub(crate) safe fn openblas_get_num_threads() -> c_int;
    safe fn openblas_get_parallel() -> c_int;
    safe fn openblas_get_corename() -> *const c_char;
    safe fn openblas_get_config() -> *const c_char;
}

/// LAPACK's integers have 32 bits. The engine never has a dimension beyond them.
pub(crate) fn integer(value: usize) -> c_int {
    c_int::try_from(value).expect("a dimension fits 32 bits")
}

/// How OpenBLAS was built to run on several threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parallelism {
    /// Not at all, and two calls at once may share a buffer.
    Serial,
    /// With one thread count for the process.
    Pthreads,
    /// With a thread count for each calling thread.
    OpenMp,
}

/// The OpenBLAS that was found at run time.
pub(crate) struct Build {
    pub config: String,
    pub kernel: String,
    pub parallelism: Parallelism,
}

impl Build {
    pub fn detect() -> &'static Self {
        static BUILD: OnceLock<Build> = OnceLock::new();
        let text = |source: extern "C" fn() -> *const c_char| {
            // SAFETY: both sources return a static, NUL-terminated string. It is rewritten by each
            // call, and we call each only once.
            unsafe { CStr::from_ptr(source()) }.to_string_lossy().into_owned()
        };
        BUILD.get_or_init(|| Self {
            config: text(openblas_get_config),
            kernel: text(openblas_get_corename),
            parallelism: match openblas_get_parallel() {
                0 => Parallelism::Serial,
                1 => Parallelism::Pthreads,
                _ => Parallelism::OpenMp,
            },
        })
    }

    pub fn version(&self) -> String {
        self.config.split_whitespace().take(2).collect::<Vec<_>>().join(" ")
    }
}

/// `target += left * rightᵀ`. ndarray would pass a single column as a transposed row, which takes
/// a slower kernel.
pub(crate) fn update(PanelUpdate { target, left, right, .. }: PanelUpdate<'_>) {
    let (rows, cols) = target.shape();
    let rank = left.shape().1;
    assert!(left.shape().0 == rows && right.shape() == (cols, rank), "shapes differ");
    assert!(left.strides().0 == 1 && right.strides().0 == 1, "a factor is not column-major");
    let [m, n, k, lda, ldb, ldc] =
        [rows, cols, rank, left.strides().1, right.strides().1, target.stride()].map(integer);
    let a = left.data().as_ptr();
    let b = right.data().as_ptr();
    let c = target.into_data().as_mut_ptr();
    let layout = CblasColMajor;
    let plain = CblasNoTrans;
    let transposed = CblasTrans;
    // SAFETY: each view's memory covers its shape at its stride, the shapes agree as asserted,
    // and the target is borrowed exclusively.
    unsafe {
        cblas_sys::cblas_dgemm(layout, plain, transposed, m, n, k, 1.0, a, lda, b, ldb, 1.0, c, ldc)
    }
}
