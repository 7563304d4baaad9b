//! Finding the files to check: the inputs and all that they include, each after what it includes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use plumbago_elaborator::limits::with_stack;
use plumbago_kernel::Name;
use rustc_hash::FxHashMap;

use crate::diagnostic::Result;
use crate::lexer::{self, Class, Token};
use crate::readers::{PRELUDE, is_rules};
use crate::source::{Sources, read_text};
use crate::{Diagnostic, ErrorKind, Options, Source, limits};

/// A file, by its place in the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UnitId(pub usize);

pub(crate) struct Unit {
    pub source: Arc<Source>,
    pub module: Name,
    pub tokens: Vec<Token>,
    /// By the path as it is written.
    pub includes: FxHashMap<Name, Result<UnitId>>,
    pub is_input: bool,
    /// The file that declares `eq`: this one, or one that it includes.
    pub logic: Option<UnitId>,
    /// Whether it is a `.rules` file, which has no tokens and includes just its logic.
    pub is_rules: bool,
}

pub(crate) struct Plan<'p> {
    pub units: Vec<Unit>,
    sources: &'p Sources,
    options: &'p Options,
    /// By canonical path. A file that is still being gone through has no place yet.
    known: FxHashMap<PathBuf, Option<UnitId>>,
    /// A `.rules` file is a module for each logic that it is used with.
    specifications: FxHashMap<(PathBuf, UnitId), UnitId>,
    prelude: Option<UnitId>,
    modules: FxHashMap<Name, PathBuf>,
}

/// The folder that the files of [`Options::built_in`] are shown under.
const BUILT_IN: &str = "<library>";

fn unreadable(message: String) -> Diagnostic {
    Diagnostic::no_verdict("file.unreadable", message)
}

fn canonical(path: &Path) -> Result<PathBuf> {
    path.canonicalize().map_err(|error| unreadable(format!("{}: {error}", path.display())))
}

/// The files under `folder` with one of these extensions, in the order of their names.
///
/// # Errors
/// If a folder cannot be read.
pub fn files_under(
    folder: &Path,
    extensions: &[&str],
) -> std::result::Result<Vec<PathBuf>, Diagnostic> {
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let mut found = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(visible)
    {
        let path = entry.map_err(|error| unreadable(error.to_string()))?.into_path();
        found.extend(
            (path.extension().is_some_and(|extension| {
                extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
            }) && path.is_file())
            .then_some(path),
        );
    }
    Ok(found)
}

/// The nearest folder around `file` that holds a file named `root`.
fn root_of(file: &Path) -> Option<&Path> {
    file.ancestors().skip(1).find(|folder| folder.join("root").is_file())
}

impl<'p> Plan<'p> {
    pub fn new(sources: &'p Sources, options: &'p Options) -> Plan<'p> {
        Plan {
            units: Vec::new(),
            sources,
            options,
            known: FxHashMap::default(),
            specifications: FxHashMap::default(),
            prelude: None,
            modules: FxHashMap::default(),
        }
    }

    /// Adds a file, or the files of a folder.
    pub fn add(&mut self, input: &Path) -> Result<()> {
        let (files, base) = match input.is_dir() {
            true => (files_under(input, &["ma"])?, Some(canonical(input)?)),
            false => (vec![input.to_owned()], None),
        };
        if files.is_empty() {
            return Err(unreadable(format!(
                "{}: there is no .ma file in this folder",
                input.display()
            )));
        }
        for file in files {
            let UnitId(at) = match is_rules(&file) {
                true => self.input_rules(&file, base.as_deref())?,
                false => self.visit(&file, base.as_deref(), 0)?,
            };
            self.units[at].is_input = true;
        }
        Ok(())
    }

    /// Adds a text that stands in the place of the file at `path`, which need not exist.
    pub fn add_text(&mut self, path: &Path, text: &str) {
        let full = canonical(path)
            .or_else(|_| std::path::absolute(path))
            .unwrap_or_else(|_| path.to_owned());
        let UnitId(at) = match is_rules(path) {
            true => self.enter_rules(path, full, text, None, None),
            false => self.enter(path, full, text, None, 0),
        };
        self.units[at].is_input = true;
    }

    /// The folders that the includes of `file` are looked for in, in order.
    fn roots(&self, file: &Path, base: Option<&Path>) -> Vec<PathBuf> {
        if file.starts_with(BUILT_IN) {
            return vec![BUILT_IN.into()];
        }
        let given =
            self.options.include_paths.iter().filter_map(|folder| folder.canonicalize().ok());
        let nearby = base.into_iter().chain(file.parent()).map(Path::to_owned);
        root_of(file).map(Path::to_owned).into_iter().chain(given).chain(nearby).collect()
    }

    /// The text of `path`, if it is a file of the built-in library.
    fn built_in(&self, path: &Path) -> Option<&'static str> {
        self.options.built_in?(path.strip_prefix(BUILT_IN).ok()?)
    }

    fn visit(&mut self, path: &Path, base: Option<&Path>, depth: usize) -> Result<UnitId> {
        let built_in = self.built_in(path);
        let full = if built_in.is_some() { path.to_owned() } else { canonical(path)? };
        match self.known.get(&full) {
            Some(Some(id)) => Ok(*id),
            Some(None) => Err(Diagnostic::new(
                "include.cycle",
                format!("{} comes to include itself", path.display()),
            )),
            None if depth > limits::INCLUDES => Err(Diagnostic::new(
                "limit.includes",
                format!("files include one another more than {} deep", limits::INCLUDES),
            )),
            None => {
                let text = built_in.map_or_else(|| read_text(path), |text| Ok(text.into()))?;
                Ok(with_stack(|| self.enter(path, full, &text, base, depth)))
            }
        }
    }

    /// A `.rules` file is checked with the logic of a file that has included it, if there is one.
    fn input_rules(&mut self, path: &Path, base: Option<&Path>) -> Result<UnitId> {
        let full = canonical(path)?;
        let known = self.specifications.iter().filter(|((file, _), _)| *file == full);
        match known.map(|(_, id)| *id).min() {
            Some(id) => Ok(id),
            None => self.visit_rules(path, base, None),
        }
    }

    fn visit_rules(
        &mut self,
        path: &Path,
        base: Option<&Path>,
        logic: Option<UnitId>,
    ) -> Result<UnitId> {
        let full = canonical(path)?;
        let known = logic
            .or(self.prelude)
            .and_then(|logic| self.specifications.get(&(full.clone(), logic)));
        match known {
            Some(id) => Ok(*id),
            None => Ok(self.enter_rules(path, full, &read_text(path)?, base, logic)),
        }
    }

    /// Adds a `.rules` file that includes `logic`, or else the prelude.
    fn enter_rules(
        &mut self,
        path: &Path,
        full: PathBuf,
        text: &str,
        base: Option<&Path>,
        logic: Option<UnitId>,
    ) -> UnitId {
        let logic = logic.unwrap_or_else(|| self.prelude());
        let (source, roots) = (self.sources.add(path, text), self.roots(&full, base));
        let home = roots.iter().find(|root| full.starts_with(root));
        // The name of `x.ma` does not depend on whether `x.rules` was met before it.
        let stem = full.file_stem().unwrap_or_default().to_string_lossy();
        let named = match full.with_extension("ma").is_file() {
            true => full.with_file_name(format!("{stem}-rules.ma")),
            false => full.clone(),
        };
        let module = self.module_name(&named, home.map(PathBuf::as_path));
        let (id, includes) =
            (UnitId(self.units.len()), [("logic".into(), Ok(logic))].into_iter().collect());
        self.specifications.insert((full, logic), id);
        let (tokens, logic) = (Vec::new(), Some(logic));
        self.units.push(Unit {
            source,
            module,
            tokens,
            includes,
            is_input: false,
            logic,
            is_rules: true,
        });
        id
    }

    fn prelude(&mut self) -> UnitId {
        let path = Path::new("built-in/logic.ma");
        let id =
            self.prelude.unwrap_or_else(|| self.enter(path, path.to_owned(), PRELUDE, None, 0));
        *self.prelude.insert(id)
    }

    fn enter(
        &mut self,
        path: &Path,
        full: PathBuf,
        text: &str,
        base: Option<&Path>,
        depth: usize,
    ) -> UnitId {
        self.known.insert(full.clone(), None);
        let (source, roots) = (self.sources.add(path, text), self.roots(&full, base));
        let home = roots.iter().find(|root| full.starts_with(root));
        let module = self.module_name(&full, home.map(PathBuf::as_path));
        let (tokens, mut includes) =
            (lexer::tokens(source.text(), 0..source.text().len(), true), FxHashMap::default());
        let (home, mut specifications, mut logic) = (home.map(PathBuf::as_path), Vec::new(), None);
        for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.class == Class::Text)
        {
            if tokens[at.saturating_sub(2)..at]
                .iter()
                .any(|token| token.is("include") || token.is("include'"))
            {
                let found = match self.locate(token.text.as_str(), &roots) {
                    Ok(file) if is_rules(&file) => {
                        specifications.push((token.text.clone(), file));
                        continue;
                    }
                    found => found.and_then(|file| self.visit(&file, home, depth + 1)),
                };
                logic = logic.or(found.as_ref().ok().and_then(|UnitId(at)| self.units[*at].logic));
                includes.insert(token.text.clone(), found);
            }
        }
        for (written, file) in specifications {
            let found = self.visit_rules(&file, home, logic);
            if found.is_ok() {
                logic = logic.or(self.prelude);
            }
            includes.insert(written, found);
        }
        let id = UnitId(self.units.len());
        let declares_eq = tokens.windows(2).any(|pair| pair[0].is("inductive") && pair[1].is("eq"));
        let logic = if declares_eq { Some(id) } else { logic };
        self.units.push(Unit {
            source,
            module,
            tokens,
            includes,
            is_input: false,
            logic,
            is_rules: false,
        });
        self.known.insert(full, Some(id));
        id
    }

    /// The path from the root, without the extension. Two files never get the same.
    fn module_name(&mut self, file: &Path, root: Option<&Path>) -> Name {
        let relative =
            root.and_then(|root| file.strip_prefix(root).ok()).unwrap_or(file).with_extension("");
        let stem = relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let mut candidates = std::iter::once(stem.clone())
            .chain((2..).map(|number| format!("{stem}-{number}")))
            .map(Name::from);
        let name =
            candidates.find(|candidate| !self.modules.contains_key(candidate)).unwrap_or_default();
        self.modules.insert(name.clone(), file.to_owned());
        name
    }

    fn locate(&self, written: &str, roots: &[PathBuf]) -> Result<PathBuf> {
        let Some(found) = roots.iter().map(|root| root.join(written)).find(|file| file.is_file())
        else {
            let built_in = Path::new(BUILT_IN).join(written);
            if self.built_in(&built_in).is_some() {
                return Ok(built_in);
            }
            let mut folders: Vec<String> =
                roots.iter().map(|root| root.display().to_string()).collect();
            folders.dedup();
            let error = Diagnostic::no_verdict(
                "include.missing",
                format!("there is no file \"{written}\""),
            );
            return Err(error
                .note("looked in", folders.join("\n"))
                .suggest("name the folder that it is under with -I".to_owned()));
        };
        let full = canonical(&found)?;
        if self
            .options
            .confine_to
            .as_ref()
            .is_some_and(|allowed| allowed.iter().all(|folder| !full.starts_with(folder)))
        {
            return Err(Diagnostic::no_verdict(
                "include.outside",
                format!("\"{written}\" is outside the folders that may be read"),
            )
            .of_kind(ErrorKind::Confined));
        }
        let here = std::env::current_dir().unwrap_or_default();
        Ok(full.strip_prefix(here).map_or_else(|_| full.clone(), Path::to_owned))
    }
}
