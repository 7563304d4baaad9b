//! Seeded property tests, whose failures `proptest` shrinks.

#![allow(dead_code)]

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs `test`, which panics if the property fails, on the same `cases` values every time.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl FnMut(S::Value)) {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(1), None);
    let mut runner =
        TestRunner::new(Config { cases, rng_seed, failure_persistence, ..Config::default() });
    let test = RefCell::new(test);
    let outcome = runner.run(&strategy, |value| {
        test.borrow_mut()(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// The choices that a generator makes, for values such as well-scoped terms, where what can be chosen
/// depends on the choices before. Shrinking lowers them, towards the first alternative of each.
#[derive(Clone, Debug)]
pub struct Choices(std::iter::Cycle<std::vec::IntoIter<u32>>);

pub fn choices() -> impl Strategy<Value = Choices> {
    prop::collection::vec(any::<u32>(), 251).prop_map(|all| Choices(all.into_iter().cycle()))
}

impl rand::RngCore for Choices {
    fn next_u32(&mut self) -> u32 {
        self.0.next().unwrap()
    }

    fn next_u64(&mut self) -> u64 {
        u64::from(self.next_u32()) * 0x1_0000_0001
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        bytes.fill_with(|| self.next_u32().to_be_bytes()[0]);
    }
}
