//! Asks the file that provides a function whose it is, and how its threads are set.
#![allow(unsafe_code)]

use crate::symbols::{Address, Symbols};
use crate::threading::{Scope, Threading};
use std::ffi::{CStr, c_char, c_int};
use std::path::{Path, PathBuf};

/// The kernel of a library that does not tell.
const UNREPORTED: &str = "not reported";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vendor {
    OpenBlas,
    Mkl,
    Blis,
    Accelerate,
    Unknown,
}

impl Vendor {
    /// Its name as a backend, and in a sentence.
    pub(crate) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::OpenBlas => ("openblas", "OpenBLAS"),
            Self::Mkl => ("mkl", "MKL"),
            Self::Blis => ("blis", "BLIS"),
            Self::Accelerate => ("accelerate", "Accelerate"),
            Self::Unknown => ("blas", "the library"),
        }
    }
}

/// The library that really does the arithmetic of a function.
pub(crate) struct Provider {
    pub vendor: Vendor,
    /// The vendor and the version.
    pub label: String,
    pub kernel: String,
    /// Whether it has several kernels, and picks one at run time.
    pub picks_kernel: bool,
    pub threading: Option<&'static Threading>,
}

type Text = extern "C" fn() -> *const c_char;
type Number = extern "C" fn() -> c_int;

/// Each vendor's test, with a function that only it has.
type Recogniser = fn(&Symbols<'_>) -> Option<Provider>;
const VENDORS: [(&str, Recogniser); 3] = [
    ("openblas_get_config", openblas),
    ("MKL_Get_Version_String", mkl),
    ("bli_info_get_version_str", blis),
];

impl Provider {
    /// The provider of the first of these functions that lies in a vendor's own file. If none does,
    /// the last one's file is asked for the vendor that it builds on.
    ///
    /// `cblas_dgemm` may be a thin layer over another file's `dgemm_`, and so may that.
    pub(crate) fn of(symbols: &Symbols<'_>, functions: &[&str], given: &Path) -> Option<Self> {
        let mut last = None;
        for &name in functions {
            let scope = last.as_ref().and_then(|last: &Place| last.own.as_ref()).unwrap_or(symbols);
            let Some(place) = Place::of(scope, name) else { continue };
            let scope = place.own.as_ref().unwrap_or(symbols);
            let is_here = |name| scope.find(name).is_some_and(|at| at.file() == place.file);
            if let Some(found) = VENDORS.iter().filter(|v| is_here(v.0)).find_map(|v| v.1(scope)) {
                return Some(found);
            }
            last = Some(place);
        }
        let Place { file, own } = last?;
        let file = file.as_deref().unwrap_or(given);
        let scope = own.as_ref().unwrap_or(symbols);
        let known = VENDORS.iter().find_map(|vendor| vendor.1(scope));
        Some(known.or_else(|| accelerate(scope, file)).unwrap_or_else(|| unknown(file)))
    }

    fn new(vendor: Vendor, label: String, threading: Option<&'static Threading>) -> Self {
        Self { vendor, label, kernel: UNREPORTED.into(), picks_kernel: true, threading }
    }
}

/// Where a function lies.
struct Place {
    file: Option<PathBuf>,
    /// That file's symbols, unless it is linked statically.
    own: Option<Symbols<'static>>,
}

impl Place {
    fn of(symbols: &Symbols<'_>, function: &str) -> Option<Self> {
        let address = symbols.find(function)?;
        let file = address.file();
        let own = file.as_deref().and_then(Symbols::already_open);
        Some(Self { file, own: own.filter(|own| own.find(function) == Some(address)) })
    }
}

/// # Safety
/// The pointer is null, or a string that ends with NUL.
unsafe fn text(pointer: *const c_char) -> Option<String> {
    // SAFETY: the caller vouches for the string.
    unsafe { Some(CStr::from_ptr(pointer.as_ref().map(|_| pointer)?).to_string_lossy().into()) }
}

/// The control of a library with a single count, and functions to read and to write it.
///
/// # Safety
/// `set` takes one integer.
unsafe fn counted(get: Number, set: Address, scope: Scope) -> &'static Threading {
    // SAFETY: the caller vouches for the type.
    let write: extern "C" fn(c_int) = unsafe { set.cast() };
    Threading::of(set, scope, move |[count, ..]| {
        let before = get();
        write(count as c_int);
        [before as isize; 6]
    })
}

fn openblas(symbols: &Symbols<'_>) -> Option<Provider> {
    // SAFETY: the types are those of OpenBLAS's cblas.h. Its strings are static, and one is
    // rewritten by each call, but libraries are examined one at a time.
    unsafe {
        let config = text(symbols.function::<Text>("openblas_get_config")?())?;
        let kernel = text(symbols.function::<Text>("openblas_get_corename")?())?;
        let (scope, build) = match symbols.function::<Number>("openblas_get_parallel")?() {
            0 => (Scope::Serial, " (serial)"),
            1 => (Scope::Process, ""),
            _ => (Scope::Mixed, " (OpenMP)"),
        };
        let get = symbols.function("openblas_get_num_threads")?;
        let threading = counted(get, symbols.find("openblas_set_num_threads")?, scope);
        // Releases before 0.3.4 do not state their version.
        let version = config.strip_prefix("OpenBLAS ").and_then(|rest| rest.split(' ').next());
        let label = format!("OpenBLAS {}{build}", version.unwrap_or("of unknown version"));
        let picks_kernel = config.contains("DYNAMIC_ARCH");
        Some(Provider {
            kernel,
            picks_kernel,
            ..Provider::new(Vendor::OpenBlas, label, Some(threading))
        })
    }
}

/// Spares MKL its OpenMP runtime, without which it would end the process. This must be its first call.
pub(crate) fn make_mkl_sequential(symbols: &Symbols<'_>) {
    const MKL_THREADING_SEQUENTIAL: c_int = 1;
    // SAFETY: the type is that of mkl_service.h.
    let set =
        unsafe { symbols.function::<extern "C" fn(c_int) -> c_int>("MKL_Set_Threading_Layer") };
    if let Some(set) = set {
        set(MKL_THREADING_SEQUENTIAL);
    }
}

fn mkl(symbols: &Symbols<'_>) -> Option<Provider> {
    let setter = symbols.find("MKL_Set_Num_Threads_Local")?;
    let mut buffer = [0u8; 256];
    // SAFETY: the types are those of mkl_service.h, and the buffer is longer than stated.
    let swap: extern "C" fn(c_int) -> c_int = unsafe {
        let describe: unsafe extern "C" fn(*mut u8, c_int) =
            symbols.function("MKL_Get_Version_String")?;
        describe(buffer.as_mut_ptr(), 255);
        setter.cast()
    };
    // "Intel(R) oneAPI Math Kernel Library Version 2026.1-Product Build 20260612 for …"
    let sentence = CStr::from_bytes_until_nul(&buffer).ok()?.to_string_lossy();
    let version = sentence.split("Version ").nth(1).and_then(|rest| rest.split([' ', '-']).next());
    let label = format!("MKL {}", version.unwrap_or("of unknown version"));
    let threading =
        Threading::of(setter, Scope::Thread, move |[count, ..]| [swap(count as c_int) as isize; 6]);
    Some(Provider::new(Vendor::Mkl, label, Some(threading)))
}

fn blis(symbols: &Symbols<'_>) -> Option<Provider> {
    // SAFETY: the types are those of blis.h, and its strings are static. Its own integers have 32
    // or 64 bits, so we pass whole registers and read their lower halves.
    unsafe {
        let version = text(symbols.function::<Text>("bli_info_get_version_str")?())?;
        symbols.function::<extern "C" fn()>("bli_init")?();
        let name: extern "C" fn(c_int) -> *const c_char = symbols.function("bli_arch_string")?;
        let kernel = text(name(symbols.function::<Number>("bli_arch_query_id")?()))?;

        let getters = ["num_threads", "jc_nt", "pc_nt", "ic_nt", "jr_nt", "ir_nt"]
            .map(|name| symbols.function::<Number>(&format!("bli_thread_get_{name}")));
        let setter = symbols.find("bli_thread_set_num_threads")?;
        let set_count: extern "C" fn(isize) = setter.cast();
        let set_ways: extern "C" fn(isize, isize, isize, isize, isize) =
            symbols.function("bli_thread_set_ways")?;
        let is_local =
            symbols.function::<Number>("bli_info_get_enable_tls").is_some_and(|get| get() != 0);
        let scope = if is_local { Scope::Thread } else { Scope::Process };
        let threading = Threading::of(setter, scope, move |setting| {
            let before = getters.map(|get| get.map_or(-1, |get| get() as isize));
            if before != setting {
                // The counts of the loops overrule the total, so both are set.
                let [count, jc, pc, ic, jr, ir] = setting;
                set_ways(jc, pc, ic, jr, ir);
                set_count(count);
            }
            before
        });
        Some(Provider {
            kernel,
            ..Provider::new(Vendor::Blis, format!("BLIS {version}"), Some(threading))
        })
    }
}

/// By Apple's documentation alone. Since macOS 15, each thread can choose between 0, which is any
/// number of threads, and 1.
fn accelerate(symbols: &Symbols<'_>, file: &Path) -> Option<Provider> {
    file.iter().find(|&folder| folder == "Accelerate.framework")?;
    // SAFETY: the types are those of vecLib's thread_api.h, but for a status that we ignore.
    let threading = unsafe {
        let both = symbols.function("BLASGetThreading").zip(symbols.find("BLASSetThreading"));
        both.map(|(get, set)| counted(get, set, Scope::Thread))
    };
    Some(Provider::new(Vendor::Accelerate, "Accelerate (untested)".into(), threading))
}

fn unknown(file: &Path) -> Provider {
    let file = file.canonicalize().unwrap_or_else(|_| file.into());
    Provider::new(Vendor::Unknown, format!("unknown vendor ({})", file.display()), None)
}
