//! Any text, as commands after a sample that declares some notation.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| plumbago_fuzz::text::check(text));
