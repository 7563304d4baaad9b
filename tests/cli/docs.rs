//! What the manual says of the sources stays true.

use crate::support::project;

/// The lines of each `.rs` file under `folder`, with its path from there.
fn line_counts(folder: &str) -> Vec<(String, usize)> {
    let root = project(folder);
    let files = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().map(Result::unwrap);
    let count = |file: walkdir::DirEntry| {
        let name = file.path().strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        (name, std::fs::read_to_string(file.path()).unwrap().lines().count())
    };
    files.filter(|file| file.file_type().is_file()).map(count).collect()
}

#[test]
fn the_trusted_files_are_listed_with_their_line_counts() {
    let (page, files) = (include_str!("../../docs/trust.md"), line_counts("kernel/src"));
    let total = ("total".to_owned(), files.iter().map(|(_, lines)| lines).sum());
    for (name, lines) in files.iter().chain([&total]) {
        let name = if name == "total" { name.clone() } else { format!("`{name}`") };
        assert!(
            page.contains(&format!("| {name} | {lines} |")),
            "docs/trust.md should say that {name} has {lines} lines"
        );
    }
}
