//! Each module of the crate uses only those before it.

use std::fs;
use std::path::Path;

const LAYERS: [&str; 14] = [
    "math",
    "wording",
    "description",
    "mechanics",
    "diagnostics",
    "editing",
    "statics",
    "strength",
    "stability",
    "response",
    "loss",
    "conversion",
    "analysis",
    "examples",
];

/// The code of a file or a folder, without its comments.
fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code_in(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn the_modules_depend_one_way() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for entry in fs::read_dir(source).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "lib" {
            continue;
        }
        let rank =
            LAYERS.iter().position(|layer| *layer == name).expect("a new module needs its place");
        for rest in code_in(&path).split("crate::").skip(1) {
            let used: String = rest.chars().take_while(|letter| letter.is_alphanumeric()).collect();
            assert!(LAYERS[..=rank].contains(&&*used), "{name} uses crate::{used}");
        }
    }
}
