//! A `.ma` text, as commands after a sample that declares some notation.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| plumbago_fuzz::text::check_commands(input));
