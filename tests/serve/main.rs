//! `plumbago serve`, over HTTP and in a browser. Each test starts a server of its own.
//!
//! The tests of `page` need `chromium` on the `PATH`: `cargo test --test serve -- --ignored`.

mod browser;
mod guards;
mod keeping;
mod matita;
mod moves;
mod page;
mod server;
#[path = "../support/mod.rs"]
mod support;
