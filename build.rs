//! Has the crate built again when a file of the built-in library changes.

fn main() {
    println!("cargo::rerun-if-changed=library");
}
