//! The sample with some of its words changed. Each five bytes are one change.
#![no_main]

use plumbago_fuzz::text::{SAMPLE, check};

libfuzzer_sys::fuzz_target!(|changes: &[u8]| {
    let words: Vec<&str> = SAMPLE.split_inclusive([' ', '\n', '(', '.']).collect();
    let mut damaged = words.clone();
    for change in changes.chunks_exact(5).take(32) {
        let [at, other] = [1, 3]
            .map(|at| usize::from(u16::from_le_bytes([change[at], change[at + 1]])) % words.len());
        match change[0] % 3 {
            0 => damaged[at] = "",
            1 => damaged[at] = words[other],
            _ => damaged.insert(at, words[other]),
        }
    }
    check(&damaged.concat());
});
