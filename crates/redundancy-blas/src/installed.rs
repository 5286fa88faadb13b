//! Finds the libraries that this machine has.

use std::env::{self, consts};
use std::path::{Path, PathBuf};

/// Each vendor's name, and those of its file up to the first dot, without `lib`.
const FILES: [(&str, &[&str]); 3] = [
    ("openblas", &["openblas", "openblasp", "openblaso", "scipy_openblas"]),
    ("mkl", &["mkl_rt"]),
    ("blis", &["blis", "blisp", "bliso", "blis-mt"]),
];
/// The variables that name an installation, and the usual places of one.
const VARIABLES: [&str; 4] = ["CONDA_PREFIX", "VIRTUAL_ENV", "MKLROOT", "AOCL_ROOT"];
const PREFIXES: [&str; 8] = [
    "/usr/local",
    "/usr",
    "/opt/intel/oneapi/mkl/latest",
    "/opt/OpenBLAS",
    "/opt/homebrew/opt/openblas",
    "/opt/homebrew/opt/blis",
    "/usr/local/opt/openblas",
    "/usr/local/opt/blis",
];
const ACCELERATE: &str = "/System/Library/Frameworks/Accelerate.framework/Accelerate";

/// The libraries of OpenBLAS, MKL, BLIS and Accelerate in the usual places, each file once. Each has
/// its vendor's name, and a second of one vendor is called `openblas2`, say.
///
/// The places are the loader's path, the installations in `CONDA_PREFIX`, `VIRTUAL_ENV`, `MKLROOT` and
/// `AOCL_ROOT`, and the system's folders. Nothing is loaded, so [`load`](crate::Library::load) may yet refuse one.
#[doc(hidden)]
pub fn installed() -> Vec<(String, PathBuf)> {
    let loader = env::var_os(if cfg!(windows) { "PATH" } else { "LD_LIBRARY_PATH" });
    let named = VARIABLES.iter().filter_map(env::var_os).map(PathBuf::from);
    let prefixes = named.chain(PREFIXES.map(PathBuf::from));
    let folders = loader.iter().flat_map(env::split_paths).chain(prefixes.flat_map(folders_of));
    // An empty entry would mean the current folder, whose files nobody has asked us to run.
    let mut found = search(&Vec::from_iter(folders.filter(|folder| folder.is_absolute())));
    if cfg!(target_os = "macos") {
        found.push(("accelerate".into(), ACCELERATE.into()));
    }
    found
}

fn folders_of(prefix: PathBuf) -> Vec<PathBuf> {
    let debian = format!("lib/{}-linux-gnu", consts::ARCH);
    let folders: &[&str] = match cfg!(windows) {
        true => &["bin", "Library/bin"],
        false => &["lib64", &debian, "lib", "lib/intel64"],
    };
    folders.iter().map(|folder| prefix.join(folder)).collect()
}

fn search(folders: &[PathBuf]) -> Vec<(String, PathBuf)> {
    let entries = folders.iter().flat_map(|folder| {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut paths = Vec::from_iter(entries.map(|entry| entry.path()));
        paths.sort();
        paths
    });
    let entries = Vec::from_iter(entries);
    let mut found = Vec::new();
    for (vendor, stems) in FILES {
        let mut files = Vec::new();
        for path in entries.iter().filter(|path| is_library(path, stems)) {
            let Ok(file) = path.canonicalize() else { continue };
            if file.is_file() && !files.contains(&file) {
                files.push(file);
                let number = if files.len() == 1 { String::new() } else { files.len().to_string() };
                found.push((format!("{vendor}{number}"), path.clone()));
            }
        }
    }
    found
}

fn is_library(path: &Path, stems: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut parts = name.strip_prefix("lib").unwrap_or(&name).split('.');
    parts.next().is_some_and(|stem| stems.contains(&stem))
        && parts.filter(|part| part.parse::<u32>().is_err()).eq([consts::DLL_EXTENSION])
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn each_file_is_found_once_under_a_name_of_its_own() {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let [a, b] = folders.each_ref().map(|folder| folder.path());
        let others =
            ["libopenblas.a", "libopenblas64.so.0", "libmkl_core.so.2", "libblis.so.4.debug"];
        for name in ["libopenblas.so.0", "libmkl_rt.so.2"].iter().chain(&others) {
            std::fs::write(a.join(name), "").unwrap();
        }
        std::fs::write(b.join("libopenblas.so.0"), "").unwrap();
        symlink(a.join("libmkl_rt.so.2"), b.join("libmkl_rt.so")).unwrap();
        symlink(a.join("gone"), b.join("libblis.so")).unwrap();
        assert_eq!(
            search(&[a.into(), a.join("nowhere"), b.into(), a.into()]),
            [
                ("openblas".into(), a.join("libopenblas.so.0")),
                ("openblas2".into(), b.join("libopenblas.so.0")),
                ("mkl".into(), a.join("libmkl_rt.so.2")),
            ]
        );
    }
}
