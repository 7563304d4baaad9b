//! Damaging a compiled library of any version, and checking it.

use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use plumbago::batch::{Batch, Progress};
use plumbago::print::Printer;
use plumbago::rocq::{Depth, LoadPath, Options, Plan, Refusal, Verdict};

use crate::vo::{Graph, Item, Library, Object};

const SEGMENTS: [&str; 8] =
    ["summary", "opaques", "library", "library", "library", "library", "library", "library"];

/// The libraries to damage: those under the folder `FUZZ_LIBRARIES`, or else the fixtures. They
/// have no dependencies, so that a run reads one small file.
static ORIGINALS: LazyLock<Vec<Library>> = LazyLock::new(|| {
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/versions");
    let folder = std::env::var("FUZZ_LIBRARIES").unwrap_or(fixtures.into());
    let files = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let files =
        files.filter(|file| file.path().extension().is_some_and(|extension| extension == "vo"));
    files.map(|file| Library::read(file.path())).collect()
});

/// The kind of change, the place to change, and what to change it by.
pub type Edit = (u8, u16, u8, u16);

/// Damages one library, in a way that `choice` picks: the bytes of the file, which tests the
/// container; those of a segment, which tests the reader of marshalled data; or its fields, which
/// tests what reads terms and modules, and the kernel behind that.
pub fn check_damaged([library, segment, mode]: [u8; 3], edits: &[Edit]) {
    let mut library = ORIGINALS[usize::from(library) % ORIGINALS.len()].clone();
    let (segment, path) =
        (SEGMENTS[usize::from(segment) % SEGMENTS.len()], crate::scratch("Damaged.vo"));
    let overwrite = |bytes: &mut [u8]| {
        let length = bytes.len();
        edits.iter().for_each(|&(byte, at, ..)| bytes[usize::from(at) % length] = byte);
    };
    match mode % 8 {
        0 => {}
        1 | 2 => overwrite(library.segment(segment)),
        _ => {
            library.edit(segment, |graph| edits.iter().take(4).for_each(|edit| apply(graph, *edit)))
        }
    }
    if mode >= 224 {
        let all = [81601, 81700, 81800, 81999, 82000, 90001, 90100, 90299];
        library.relabel(all[usize::from(mode / 4) % all.len()]);
    }
    let mut bytes = library.bytes();
    if mode % 8 == 0 {
        overwrite(&mut bytes);
    }
    std::fs::write(&path, bytes).unwrap();
    let tuned = check(&path, Options::default());
    // The fuzzer builds with debug assertions, and so has the plain kernel to compare with.
    #[cfg(debug_assertions)]
    if mode % 8 == 7 {
        let mut options = Options::default();
        options.plain = true;
        if let (Some(tuned), Some(plain)) = (&tuned, check(&path, options)) {
            assert_eq!(*tuned, plain);
        }
    }
    drop(tuned);
}

fn apply(graph: &mut Graph, (kind, target, field, other): Edit) {
    let blocks = graph.blocks();
    let pick = |among: &[Item], at: u16| among.get(usize::from(at) % among.len().max(1)).copied();
    let Some(target @ Item::Object(place)) = pick(&blocks, target) else { return };
    let field = usize::from(field) % graph.fields(target).len();
    let shape = |item: Item| (graph.tag(item), graph.fields(item).len());
    let alike: Vec<Item> =
        blocks.iter().copied().filter(|block| shape(*block) == shape(target)).collect();
    let like_field = pick(&alike, other).map(|donor| graph.fields(donor)[field]);
    let Object::Block(tag, fields) = &mut graph.objects[place] else { return };
    match kind % 12 {
        0 => fields[field] = Item::Int(i64::from(other % 8)),
        1 => fields[field] = Item::Int((1 << (other % 62)) - i64::from(other >> 14)),
        2 => fields[field] = pick(&blocks, other).unwrap_or(target),
        3 => *tag = (other % 22) as u8,
        4 => _ = fields.remove(field),
        5 => fields.push(fields[field]),
        _ => fields[field] = like_field.unwrap_or(target),
    }
}

/// Which declarations are refused, if the file is read and no limit is reached.
fn check(path: &Path, mut options: Options) -> Option<Vec<bool>> {
    let plan = Plan::new(&LoadPath::default(), &[path]).ok()?;
    (options.keep_going, options.trust_flags) = (true, true);
    options.timeout = Some(Duration::from_millis(100));
    let batch = Batch::new(plan, options, |_| Depth::Check);
    let mut describe = |progress: Progress| {
        if let Progress::Declaration(_, declaration) = progress
            && let Verdict::Refused(Refusal::Kernel(error)) = declaration.verdict()
        {
            Printer::new(batch.workspace().environment()).details(&error);
        }
    };
    let report = batch.run(1, &mut describe).ok()?;
    _ = report.assumptions();
    let refused = report
        .declarations()
        .map(|declaration| matches!(declaration.verdict(), Verdict::Refused(_)));
    (report.counts().undecided == 0).then(|| refused.collect())
}
