//! Hitac, on the examples and theorems of its paper and on small logics made for the purpose.

mod evaluation;
mod export;
mod limits;
mod paper;
#[path = "../../../tests/support/property.rs"]
mod property;
mod recorder;
mod small_logics;
mod table;
mod theorems;
