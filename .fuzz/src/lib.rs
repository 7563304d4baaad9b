//! What the fuzz targets share: a library is damaged, and then it is checked and reported on.

#[path = "../../tests/support/vo.rs"]
pub mod vo;

pub mod text;

use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use plumbago::batch::{Batch, Progress};
use plumbago::print::Printer;
use plumbago::rocq::{Depth, LoadPath, Options, Plan, Refusal, Verdict};
use vo::Library;

/// The libraries to damage: those in the folder `FUZZ_LIBRARIES`, or else the examples.
static ORIGINALS: LazyLock<Vec<Library>> = LazyLock::new(|| {
    let files = Path::new(&originals()).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|e| e == "vo")).collect();
    files.sort();
    files.iter().map(|path| Library::read(path)).collect()
});

fn originals() -> String {
    std::env::var("FUZZ_LIBRARIES")
        .unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/coq").into())
}

/// Damages one segment of one library, which `choice` picks, and checks it behind fresh digests.
pub fn check_damaged(choice: u16, damage: impl FnOnce(&mut Library, &str)) {
    let mut library = ORIGINALS[usize::from(choice / 8) % ORIGINALS.len()].clone();
    let segment = match choice % 8 {
        0 => "summary",
        1 | 2 => "opaques",
        _ => "library",
    };
    damage(&mut library, segment);
    check(|path| library.write(path));
}

/// Checks the file that `write` makes. Any verdict will do, but no panic and no hang.
pub fn check(write: impl FnOnce(&Path)) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Damaged.vo");
    write(&path);
    let mut load_path = LoadPath::standard(LoadPath::installed_coqlib().as_deref());
    load_path.bind(originals(), "");
    let Ok(plan) = Plan::new(&load_path, &[path]) else { return };
    let mut options = Options::default();
    (options.keep_going, options.trust_flags) = (true, true);
    options.timeout = Some(Duration::from_millis(200));
    let input = plan.inputs()[0][0];
    let batch =
        Batch::new(plan, options, |id| if id == input { Depth::Check } else { Depth::Load });
    let mut describe = |progress: Progress| {
        if let Progress::Declaration(_, declaration) = progress
            && let Verdict::Refused(Refusal::Kernel(error)) = declaration.verdict()
        {
            Printer::new(batch.workspace().environment()).details(&error);
        }
    };
    if let Ok(report) = batch.run(1, &mut describe) {
        _ = report.assumptions();
    }
}
