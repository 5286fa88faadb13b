//! No bytes may make the JSON readers panic.

#![no_main]

use redundancy_io::{EditFile, Format, ReadOptions, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Json);
    let _ = parse("fuzz", bytes.to_vec(), &options);
    if let Ok(file) = EditFile::parse("fuzz", bytes.to_vec()) {
        let _ = file.error_in(file.edits().len() / 2, "finds a place");
    }
});
