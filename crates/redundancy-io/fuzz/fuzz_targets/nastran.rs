//! No bytes may make the Nastran reader panic.

#![no_main]

use redundancy_io::{Format, ReadOptions, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Nastran);
    let _ = parse("fuzz", bytes.to_vec(), &options);
});
