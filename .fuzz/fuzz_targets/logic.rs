//! A `.rules`, `.def` or `.prove` file, in any encoding.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| plumbago_fuzz::text::check_logic(input));
