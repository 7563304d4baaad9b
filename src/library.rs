//! The standard library of `.ma` files, which is built into this crate.

use include_dir::{Dir, include_dir};
use plumbago_frontend::Options;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/library");

/// The default options, under which `include "prelude.ma".` finds the standard library.
///
/// ```
/// use plumbago::frontend::Project;
///
/// let text = r#"include "prelude.ma". theorem sum : 2 + 2 = 4. // qed."#;
/// Project::of_text("sum.ma", text, plumbago::library::options()).load(1)?;
/// # Ok::<(), plumbago::frontend::Diagnostic>(())
/// ```
pub fn options() -> Options {
    let mut options = Options::default();
    options.built_in = Some(|path| FILES.get_file(path)?.contents_utf8());
    options
}
