//! Any bytes, as a file. The digests stop most of them, so this tests the container.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    plumbago_fuzz::check(|path| std::fs::write(path, bytes).unwrap());
});
