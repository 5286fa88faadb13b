//! No bytes may make the SAP2000 reader panic.

#![no_main]

use redundancy_io::{Format, ReadOptions, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Sap2000);
    options.frame_only = bytes.len().is_multiple_of(2);
    let _ = parse("fuzz", bytes.to_vec(), &options);
});
