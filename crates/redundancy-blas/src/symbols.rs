//! Opens shared libraries, and finds functions and the files that they lie in.
//!
//! No library is ever closed, since its threads may outlive any handle. So an address stays valid.
#![allow(unsafe_code)]

use crate::Cause;
use std::ffi::c_void;
use std::fs::File;
use std::io::Read;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

/// SciPy's builds of OpenBLAS put a prefix before every name.
const PREFIXES: [&str; 2] = ["", "scipy_"];

/// Where a function starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address(pub *const c_void);

// SAFETY: it points to code, which nobody writes.
unsafe impl Send for Address {}
// SAFETY: as above.
unsafe impl Sync for Address {}

impl Address {
    /// # Safety
    /// `F` is the type of the function's pointer.
    pub(crate) unsafe fn cast<F: Copy>(self) -> F {
        const { assert!(size_of::<F>() == size_of::<Self>()) };
        // SAFETY: the caller vouches for the type.
        unsafe { std::mem::transmute_copy(&self.0) }
    }

    /// The file that holds the function, under the name by which it was loaded.
    pub(crate) fn file(self) -> Option<PathBuf> {
        system::file_of(self)
    }
}

/// A place to look for functions. A name means the function that its vendor documents.
pub(crate) enum Symbols<'a> {
    /// A shared library, and on Unix those that it needs.
    Shared(ManuallyDrop<libloading::Library>),
    /// What the linker found.
    Linked(&'a [(&'a str, *const c_void)]),
}

impl Symbols<'_> {
    pub(crate) fn open(path: &Path) -> Result<Self, Cause> {
        // macOS keeps its own libraries in a cache, with no file at their paths.
        let is_cached = cfg!(target_os = "macos") && path.starts_with("/System/Library");
        if !is_cached {
            check_file(path)?;
        }
        let library = system::open(path).map_err(|error| {
            let reason = std::error::Error::source(&error).unwrap_or(&error).to_string();
            let own_name = format!("{}: ", path.display());
            Cause::NotLoadable(reason.strip_prefix(&own_name).unwrap_or(&reason).into())
        })?;
        Ok(Self::Shared(ManuallyDrop::new(library)))
    }

    /// The library, if this process has it already.
    pub(crate) fn already_open(path: &Path) -> Option<Self> {
        Some(Self::Shared(ManuallyDrop::new(system::already_open(path).ok()?)))
    }

    pub(crate) fn find(&self, name: &str) -> Option<Address> {
        let address = match self {
            Self::Shared(library) => PREFIXES.iter().find_map(|prefix| {
                // SAFETY: the symbol is taken as a bare address.
                let symbol = unsafe { library.get::<*const c_void>(&format!("{prefix}{name}")) };
                symbol.ok().map(|symbol| *symbol)
            })?,
            Self::Linked(table) => table.iter().find(|entry| entry.0 == name)?.1,
        };
        (!address.is_null()).then_some(Address(address))
    }

    /// # Safety
    /// `F` is the type of a pointer to the function of this name.
    pub(crate) unsafe fn function<F: Copy>(&self, name: &str) -> Option<F> {
        // SAFETY: the caller vouches for the type.
        self.find(name).map(|address| unsafe { address.cast() })
    }
}

/// The loader would wait for ever on a pipe, and crash on a download that was cut short.
fn check_file(path: &Path) -> Result<(), Cause> {
    let metadata = path.metadata().map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => Cause::Missing,
        _ => Cause::NotLoadable(error.to_string()),
    })?;
    if !metadata.is_file() {
        return Err(Cause::NotLoadable("it is not a file".into()));
    }
    // A 64-bit, little-endian ELF file says at byte 40 where its last table starts.
    let mut header = [0; 48];
    if File::open(path).and_then(|mut file| file.read_exact(&mut header)).is_ok()
        && header.starts_with(b"\x7fELF\x02\x01")
        && header.last_chunk().is_some_and(|&bytes| u64::from_le_bytes(bytes) > metadata.len())
    {
        return Err(Cause::NotLoadable("the file is cut short".into()));
    }
    Ok(())
}

#[cfg(unix)]
mod system {
    use super::{Address, Path, PathBuf};
    use libloading::os::unix::{Library, RTLD_LAZY, RTLD_LOCAL, RTLD_NOW};
    use std::ffi::{CStr, OsStr, c_int};
    use std::os::unix::ffi::OsStrExt;

    /// A library then calls its own `dgemm_`, and not that of a BLAS that was there before it.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    const OWN_SYMBOLS_FIRST: c_int = libc::RTLD_DEEPBIND;
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    const OWN_SYMBOLS_FIRST: c_int = 0;

    pub(crate) fn open(path: &Path) -> Result<libloading::Library, libloading::Error> {
        // SAFETY: this runs the library's initialisers. Whoever names the file trusts it.
        unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL | OWN_SYMBOLS_FIRST) }
            .map(Into::into)
    }

    pub(crate) fn already_open(path: &Path) -> Result<libloading::Library, libloading::Error> {
        // SAFETY: nothing is loaded, so nothing runs.
        unsafe { Library::open(Some(path), RTLD_LAZY | RTLD_LOCAL | libc::RTLD_NOLOAD) }
            .map(Into::into)
    }

    pub(crate) fn file_of(address: Address) -> Option<PathBuf> {
        let mut info = std::mem::MaybeUninit::<libc::Dl_info>::uninit();
        // SAFETY: on success `dladdr` fills `info`, whose name is null or ends with NUL.
        let name = unsafe {
            if libc::dladdr(address.0, info.as_mut_ptr()) == 0 {
                return None;
            }
            CStr::from_ptr(info.assume_init().dli_fname.as_ref()?)
        };
        Some(OsStr::from_bytes(name.to_bytes()).into())
    }
}

#[cfg(windows)]
mod system {
    use super::{Address, Path, PathBuf};
    use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};

    pub(crate) fn open(path: &Path) -> Result<libloading::Library, libloading::Error> {
        // SAFETY: this runs the library's initialisers. Whoever names the file trusts it.
        unsafe { Library::load_with_flags(path, LOAD_WITH_ALTERED_SEARCH_PATH) }.map(Into::into)
    }

    pub(crate) fn already_open(path: &Path) -> Result<libloading::Library, libloading::Error> {
        Library::open_already_loaded(path).map(Into::into)
    }

    /// Windows lets no other library take the place of a function, so the given one is asked.
    pub(crate) fn file_of(_: Address) -> Option<PathBuf> {
        None
    }
}
