//! Files in other languages, as `.ma` text.

use std::path::Path;

use crate::diagnostic::Result;

pub(crate) fn as_text(_path: &Path, text: String) -> Result<String> {
    Ok(text)
}
