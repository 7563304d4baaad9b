//! The releases of Coq and Rocq, and the number by which each marks its files.

use std::fmt;

use crate::error::Cause;

/// A release of Coq or Rocq whose files can be read. Later ones are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Version {
    V8_16,
    V8_17,
    V8_18,
    V8_19,
    V8_20,
    V9_0,
    V9_1,
    V9_2,
}

/// The numbers of 8.19 and 9.2 are those of their successors' first development builds.
const MAGIC_NUMBERS: [(u32, Version); 9] = [
    (81601, Version::V8_16),
    (81700, Version::V8_17),
    (81800, Version::V8_18),
    (81999, Version::V8_19),
    (82000, Version::V8_20),
    (90000, Version::V9_0),
    (90001, Version::V9_0),
    (90100, Version::V9_1),
    (90299, Version::V9_2),
];

impl Version {
    /// The versions that can be read, for people.
    pub const SUPPORTED: &str = "8.16.1 to 8.20 and Rocq 9.0 to 9.2";

    /// Its major and minor number.
    pub fn number(self) -> (u32, u32) {
        match self {
            Version::V8_16 => (8, 16),
            Version::V8_17 => (8, 17),
            Version::V8_18 => (8, 18),
            Version::V8_19 => (8, 19),
            Version::V8_20 => (8, 20),
            Version::V9_0 => (9, 0),
            Version::V9_1 => (9, 1),
            Version::V9_2 => (9, 2),
        }
    }

    /// The prefix of the libraries that are installed with the compiler.
    pub fn core_library(self) -> &'static str {
        if self >= Version::V9_0 { "Corelib" } else { "Coq" }
    }

    /// The version that wrote a file, from its first eight bytes.
    pub(crate) fn of_header(magic: [u8; 4], version: [u8; 4]) -> Result<Version, Cause> {
        // Before 8.12 a file began with the number of its version.
        let number = match u32::from_be_bytes(magic) {
            _ if magic == *b"Coq!" => u32::from_be_bytes(version),
            old @ 80_000..81_200 => old,
            old @ 8_000..9_000 => 80_000 + old % 1_000,
            _ => return Err(Cause::NotALibrary),
        };
        if let Some((_, version)) = MAGIC_NUMBERS.iter().find(|(known, _)| *known == number) {
            return Ok(*version);
        }
        let (major, minor, patch) = (number / 10_000, number / 100 % 100, number % 100);
        let found = format!("{major}.{minor}.{patch} (format {number})");
        Err(Cause::Version { found, supported: Version::SUPPORTED.into() })
    }
}

/// `Coq 8.20`, or `Rocq 9.2`.
impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (major, minor) = self.number();
        write!(f, "{} {major}.{minor}", if major >= 9 { "Rocq" } else { "Coq" })
    }
}
