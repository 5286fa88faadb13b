//! No bytes may make the Frame3DD reader panic.

#![no_main]

use redundancy_io::{Format, ReadOptions, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Frame3dd);
    let _ = parse("fuzz", bytes.to_vec(), &options);
});
