//! Comparing what we do with Matita's library to what Matita recorded of it: the elaborated objects,
//! and the goals after each step.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use plumbago::frontend::{Declaration, File, Options, Project, Verdict};
use serde_json::Value;

/// The folder with `lib`, `oracle` and `steps`.
pub fn corpus() -> PathBuf {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let folder = std::env::var_os("PLUMBAGO_CORPUS").map_or(beside, PathBuf::from).join("matita");
    assert!(
        folder.join("lib/root").is_file(),
        "{} is missing; set PLUMBAGO_CORPUS",
        folder.display()
    );
    folder
}

/// Checks files and folders of the library, going on after a refusal.
pub fn check(inputs: &[&str], threads: usize) -> Vec<File> {
    let mut options = Options::default();
    (options.keep_going, options.trace) = (true, true);
    options.timeout = Some(std::time::Duration::from_secs(20));
    let inputs: Vec<PathBuf> =
        inputs.iter().map(|input| corpus().join("lib").join(input)).collect();
    Project::open(&inputs, options).unwrap().check(threads, &mut |_| ())
}

fn short(declaration: &Declaration) -> &str {
    declaration.name.as_str().rsplit('.').next().unwrap()
}

/// How many things were compared, and what differs.
#[derive(Default)]
pub struct Tally {
    pub compared: usize,
    pub differences: Vec<String>,
}

/// Some text on each side of the first difference, without the modules.
fn around_difference(ours: &str, theirs: &str) -> String {
    let [ours, theirs] = [ours, theirs].map(|text| text.split(' ').collect::<Vec<_>>());
    let same = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let part = |words: &[&str]| {
        words
            .iter()
            .skip(same.saturating_sub(12))
            .take(40)
            .filter(|word| !word.contains('/'))
            .copied()
            .collect::<Vec<_>>()
            .join(" ")
    };
    format!("\n    ours   {}\n    theirs {}", part(&ours), part(&theirs))
}

/// The `fields` of the objects that are `wanted`, against the oracle's.
pub fn objects(files: &[File], fields: &[&str], wanted: impl Fn(&Value) -> bool) -> Tally {
    let mut tally = Tally::default();
    for file in files.iter().filter(|file| file.is_input) {
        let ours: HashMap<&str, Value> = file
            .declarations
            .iter()
            .filter_map(|declaration| {
                Some((short(declaration), file.scope.export(declaration).unwrap()?))
            })
            .collect();
        let recorded =
            std::fs::read_to_string(corpus().join(format!("oracle/{}.jsonl", file.module)))
                .unwrap();
        for theirs in recorded
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap())
            .filter(&wanted)
        {
            let name = theirs["name"].as_str().unwrap();
            let difference = ours.get(name).map_or(Some("is missing".into()), |ours| {
                let field = fields.iter().find(|field| ours[field] != theirs[field])?;
                Some(format!(
                    "{field}{}",
                    around_difference(&ours[field].to_string(), &theirs[field].to_string())
                ))
            });
            tally.compared += 1;
            tally
                .differences
                .extend(difference.map(|what| format!("{}.{name}: {what}", file.module)));
        }
    }
    tally
}

/// The first step of each script after which we have other goals than Matita has.
pub fn steps(files: &[File]) -> Tally {
    let mut tally = Tally::default();
    for file in files.iter().filter(|file| file.is_input) {
        let Ok(recorded) =
            std::fs::read_to_string(corpus().join(format!("steps/{}.tsv", file.module)))
        else {
            continue;
        };
        let rows: Vec<Vec<&str>> =
            recorded.lines().skip(1).map(|line| line.split('\t').collect()).collect();
        for script in rows.chunk_by(|a, b| a[0] == b[0]) {
            let declaration =
                file.declarations.iter().find(|declaration| short(declaration) == script[0][0]);
            let mut ours = declaration.iter().flat_map(|declaration| &declaration.trace);
            let differs = |row: &Vec<&str>| {
                let [line, column, focused, open] =
                    [1, 2, 6, 7].map(|at| row[at].parse::<usize>().unwrap());
                let what = match ours.find(|step| (step.line, step.column) >= (line, column)) {
                    Some(step) if (step.focused, step.open) == (focused, open) => return None,
                    Some(step) => {
                        format!("leaves {} in focus and {} open", step.focused, step.open)
                    }
                    None => match declaration.map(|declaration| &declaration.verdict) {
                        Some(Verdict::Refused(error)) => format!("fails ({})", error.code()),
                        _ => "is not run".into(),
                    },
                };
                Some(format!(
                    "{}.ma:{line}:{column} {}: `{}` {what}; Matita leaves {focused} and {open} [{}]",
                    file.module,
                    row[0],
                    row[3],
                    row.get(9).unwrap_or(&"")
                ))
            };
            tally.compared += 1;
            tally.differences.extend(script.iter().find_map(differs));
        }
    }
    tally
}
