//! No bytes may make the matrix readers panic.

#![no_main]

use redundancy_io::{ReadOptions, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    // The format is left to be found, which covers Matrix Market, .npy and the detection itself.
    options.stiffness = Some(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/c.mtx").into());
    let _ = parse("fuzz", bytes.to_vec(), &options);
});
