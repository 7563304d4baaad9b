//! Bytes of a segment are overwritten. This tests the reader of marshalled data.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: (u16, Vec<(u16, u8)>)| {
    plumbago_fuzz::check_damaged(input.0, |library, segment| {
        let bytes = library.segment(segment);
        let length = bytes.len();
        input.1.iter().for_each(|(at, byte)| bytes[usize::from(*at) % length] = *byte);
    });
});
