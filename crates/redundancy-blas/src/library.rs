//! A BLAS in this process.

use crate::cblas::{Calls, check_integers};
use crate::checks::check_answers;
use crate::provider::{Provider, make_mkl_sequential};
use crate::symbols::{Address, Symbols};
use crate::threading::Threading;
use crate::{Cause, Error, caveats, updates};
use redundancy_core::{BackendInfo, PanelUpdate};
use std::ffi::c_void;
use std::fmt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// The libraries that have passed their checks, by their `cblas_dgemm` and `dpotrf_`. The lock also
/// lets only one be examined at a time.
static ACCEPTED: Mutex<Vec<([Option<Address>; 2], Library)>> = Mutex::new(Vec::new());

/// A library with CBLAS, and perhaps LAPACK. It stays in the process for good, so this is only a handle.
#[derive(Clone, Copy)]
pub struct Library(&'static Loaded);

struct Loaded {
    calls: Calls,
    blas: Provider,
    lapack: Option<Provider>,
}

impl Library {
    /// Loads a shared library, and tries it on problems with known answers.
    ///
    /// This runs the file's code, so trust it as you would a program. Its symbols stay apart from those
    /// of any other BLAS. If this is what brings MKL into the process, MKL stays sequential for everyone.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::try_load(path).map_err(|cause| Error { path: path.into(), cause })
    }

    fn try_load(path: &Path) -> Result<Self, Cause> {
        // The loader would search the system's folders for a bare name.
        let path = std::path::absolute(path).map_err(|_| Cause::Missing)?;
        let mut accepted = ACCEPTED.lock().unwrap_or_else(PoisonError::into_inner);
        let was_there = path.is_file() && Symbols::already_open(&path).is_some();
        let symbols = Symbols::open(&path)?;
        let key = ["cblas_dgemm", "dpotrf_"].map(|name| symbols.find(name));
        if let Some(&(_, library)) = accepted.iter().find(|entry| entry.0 == key) {
            return Ok(library);
        }
        if !was_there {
            make_mkl_sequential(&symbols);
        }
        let loaded = Loaded::new(&symbols, &path)?;
        check_integers(&symbols)?;
        loaded.on_this_thread(|| check_answers(&loaded.calls))?;
        let library = Self(Box::leak(Box::new(loaded)));
        accepted.push((key, library));
        Ok(library)
    }

    /// The library that a program was linked with, or the one that has taken its place, as under
    /// `LD_PRELOAD`. It is not tried out. Call this once, and keep the result.
    ///
    /// `functions` holds the addresses of `cblas_dgemm`, `cblas_dger` and `cblas_dtrsm`, and may hold
    /// `dpotrf_`. A library that is linked statically is known only by the vendor's functions among them.
    ///
    /// # Safety
    /// Each address is that of the function of its name, and takes 32-bit integers.
    #[allow(unsafe_code)]
    #[doc(hidden)]
    pub unsafe fn linked(functions: &[(&str, *const c_void)]) -> Result<Self, Cause> {
        let _alone = ACCEPTED.lock().unwrap_or_else(PoisonError::into_inner);
        let loaded = Loaded::new(&Symbols::Linked(functions), Path::new("this program"))?;
        Ok(Self(Box::leak(Box::new(loaded))))
    }

    /// `openblas`, `mkl`, `blis` or `accelerate`, and `blas` for any other.
    #[doc(hidden)]
    pub fn vendor(&self) -> &'static str {
        self.0.blas.vendor.names().0
    }

    /// The vendor and the version of the file that provides `dgemm`, and LAPACK's if those differ.
    #[doc(hidden)]
    pub fn label(&self) -> String {
        let labels: Vec<_> = self.0.providers().map(|provider| &*provider.label).collect();
        labels.join(", LAPACK from ")
    }

    /// The kernel that the library has chosen for this processor.
    #[doc(hidden)]
    pub fn kernel(&self) -> &'static str {
        &self.0.blas.kernel
    }

    /// What to call the provider of `dgemm` in a sentence.
    #[doc(hidden)]
    pub fn blas_name(&self) -> &'static str {
        self.0.blas.vendor.names().1
    }

    /// What to call the provider of `dpotrf` in a sentence, if there is one.
    #[doc(hidden)]
    pub fn lapack_name(&self) -> Option<&'static str> {
        self.0.lapack.as_ref().map(|lapack| lapack.vendor.names().1)
    }

    /// What holds this installation below its usual speed, or makes its times doubtful.
    #[doc(hidden)]
    pub fn caveats(&self) -> Vec<String> {
        caveats::of(&self.0.blas, BackendInfo::detected_simd(), |name| std::env::var(name).ok())
    }

    /// Runs calls into the library on the caller's thread alone. `task` must not use rayon, nor come
    /// here again.
    #[doc(hidden)]
    pub fn on_this_thread<R>(&self, task: impl FnOnce() -> R) -> R {
        self.0.on_this_thread(task)
    }

    /// Sets the thread count for your own calls into the library. MKL, BLIS since 1.0 and OpenBLAS on
    /// OpenMP take that for the calling thread only.
    #[doc(hidden)]
    pub fn set_threads(&self, count: usize) {
        self.0.controls().into_iter().flatten().for_each(|threading| threading.set(count));
    }

    /// Applies an update of any rank by the vendor's best call for it, on the caller's thread.
    #[doc(hidden)]
    pub fn update_panel(&self, panel: PanelUpdate<'_>) {
        self.on_this_thread(|| updates::update(self.calls(), self.0.blas.vendor, panel));
    }

    /// The functions that [`update_panel`](Self::update_panel) calls, for reports.
    #[doc(hidden)]
    pub fn describe_updates(&self) -> String {
        updates::describe(self.0.blas.vendor)
    }

    pub(crate) fn calls(&self) -> &Calls {
        &self.0.calls
    }
}

impl Loaded {
    fn new(symbols: &Symbols<'_>, given: &Path) -> Result<Self, Cause> {
        let calls = Calls::find(symbols)?;
        let blas = Provider::of(symbols, &["cblas_dgemm", "dgemm_"], given);
        let lapack = Provider::of(symbols, &["dpotrf_"], given);
        Ok(Self { calls, blas: blas.ok_or(Cause::NoCblas("cblas_dgemm"))?, lapack })
    }

    fn providers(&self) -> impl Iterator<Item = &Provider> {
        let other = self.lapack.iter().filter(|lapack| lapack.label != self.blas.label);
        [&self.blas].into_iter().chain(other)
    }

    /// The controls of the BLAS, and of LAPACK if that has threads of its own.
    fn controls(&self) -> [Option<&'static Threading>; 2] {
        let blas = self.blas.threading;
        let lapack = self.lapack.as_ref().and_then(|lapack| lapack.threading);
        [blas, lapack.filter(|&lapack| !blas.is_some_and(|blas| std::ptr::eq(blas, lapack)))]
    }

    fn on_this_thread<R>(&self, task: impl FnOnce() -> R) -> R {
        let _single = self.controls().map(|control| control.map(Threading::single));
        task()
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Library").field(&self.label()).finish()
    }
}
