//! Each module of this crate, and of the one above it, uses only those before it.

use std::fs;
use std::path::Path;

fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code_in(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// `layers` are the modules in the folder `src` of a crate, the lowest first.
fn check(name: &str, layers: &str) {
    let layers: Vec<_> = layers.split(' ').collect();
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src");
    for entry in fs::read_dir(source).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "lib" {
            continue;
        }
        let rank =
            layers.iter().position(|layer| *layer == name).expect("a new module needs its place");
        for rest in code_in(&path).split("crate::").skip(1) {
            let used: String = rest.chars().take_while(|letter| letter.is_alphanumeric()).collect();
            assert!(layers[..=rank].contains(&&*used), "{name} uses crate::{used}");
        }
    }
}

#[test]
fn the_modules_depend_one_way() {
    check(
        "redundancy-model",
        "math wording description mechanics diagnostics editing loading conversion analysis examples",
    );
    check("redundancy-assess", "math statics checks stability response loss pairs assess");
}
