//! What the fuzz targets share. Any verdict will do, but no panic and no hang.

#[path = "../../tests/support/vo.rs"]
pub mod vo;

pub mod library;
pub mod text;

use std::path::PathBuf;
use std::sync::LazyLock;

/// The path of a file of this name in a folder that lasts as long as the process.
fn scratch(name: &str) -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    FOLDER.path().join(name)
}
