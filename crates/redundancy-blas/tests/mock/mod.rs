//! Compiles blas.rs into shared libraries.

use std::path::{Path, PathBuf};
use std::process::Command;

/// Writes `libNAME.so` into the folder, with these words of `cfg` and more flags for rustc.
pub(crate) fn compile(folder: &Path, name: &str, words: &[&str], flags: &[&str]) -> PathBuf {
    let source = folder.join("blas.rs");
    std::fs::write(&source, include_str!("blas.rs")).unwrap();
    let library = folder.join(format!("lib{name}.so"));
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2021", "--crate-type=cdylib", "-Copt-level=1", "-Cstrip=debuginfo"]);
    rustc.args(words.iter().map(|word| format!("--cfg={word}"))).args(flags);
    assert!(rustc.arg(source).arg("-o").arg(&library).status().unwrap().success());
    library
}
