//! A compiled library of any version, damaged.
#![no_main]

use plumbago_fuzz::library::{Edit, check_damaged};

libfuzzer_sys::fuzz_target!(|input: ([u8; 3], Vec<Edit>)| check_damaged(input.0, &input.1));
