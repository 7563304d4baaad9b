//! Identifiers, module paths and the names of constants.

use std::sync::Arc;

use plumbago_kernel::Name;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::hashed_map;
use super::layout::Layout;
use crate::error::Malformed;
use crate::marshal::{Handle, Parsed, Value};
use crate::path::{MAX_LENGTH, Path, Step};

/// The dotted form of a directory path, which is stored last component first.
pub(super) fn library_name(mut path: Value) -> Parsed<Name> {
    let mut parts = SmallVec::<[&[u8]; 8]>::new();
    while path.as_int() != Some(0) {
        let [part, rest] = path.fields()?;
        parts.push(part.bytes()?);
        path = rest;
    }
    if parts.len() > MAX_LENGTH || parts.iter().any(|part| part.len() > 1024) {
        return Err(Malformed("a library name of reasonable length"));
    }
    parts.reverse();
    std::str::from_utf8(&parts.join(&b'.'))
        .map(Name::from)
        .map_err(|_| Malformed("a name in UTF-8"))
}

/// A label in a module, neither yet decoded.
#[derive(Clone, Copy)]
pub(crate) struct KernelName<'s> {
    pub module: Value<'s>,
    pub label: Value<'s>,
    /// Its hash, if Coq had computed it.
    pub hash: Option<i64>,
}

impl<'s> KernelName<'s> {
    fn new(name: Value<'s>) -> Parsed<KernelName<'s>> {
        let [module, label, hash] = name.fields()?;
        Ok(KernelName { module, label, hash: hash.as_int().filter(|hash| *hash >= 0) })
    }

    /// The name by which a term reaches a constant or a block.
    pub fn user(pair: Value<'s>) -> Parsed<KernelName<'s>> {
        KernelName::new(pair.items()?.next().ok_or(Malformed("a name"))?)
    }

    /// The name of the declaration that Coq takes it to be an alias of.
    pub fn canonical(pair: Value<'s>) -> Parsed<KernelName<'s>> {
        KernelName::new(pair.items()?.next_back().ok_or(Malformed("a name"))?)
    }
}

/// What a module claims its fields to be aliases of. These are hints, to be checked.
#[derive(Default)]
pub(crate) struct Aliases {
    modules: FxHashMap<Path, Path>,
    fields: FxHashMap<(Path, Name), Path>,
}

impl Aliases {
    /// The module whose field `label` the same field of `module` is said to be.
    pub fn source(&self, module: &Path, label: &Name) -> Option<Path> {
        let field = self.fields.get(&(module.clone(), label.clone())).cloned();
        field
            .or_else(|| module.rewrite(&|path| self.modules.get(path)))
            .filter(|source| source != module)
    }
}

/// The names of one store that have been decoded, by handle.
#[derive(Default)]
pub(crate) struct Names {
    identifiers: FxHashMap<Handle, Name>,
    libraries: FxHashMap<Handle, Name>,
    paths: FxHashMap<Handle, Path>,
    substitutions: FxHashMap<Handle, Arc<[(Path, Path)]>>,
}

impl Names {
    pub fn identifier(&mut self, identifier: Value) -> Parsed<Name> {
        if let Some(known) = self.identifiers.get(&identifier.handle()) {
            return Ok(known.clone());
        }
        let name = Name::from(identifier.str()?);
        self.identifiers.insert(identifier.handle(), name.clone());
        Ok(name)
    }

    /// The name of a binder. Its relevance mark is not needed.
    pub fn binder(&mut self, annotated: Value) -> Parsed<Name> {
        let [name, _relevance] = annotated.fields()?;
        name.option()?.map_or(Ok(Name::default()), |identifier| self.identifier(identifier))
    }

    pub fn library(&mut self, path: Value) -> Parsed<Name> {
        if let Some(known) = self.libraries.get(&path.handle()) {
            return Ok(known.clone());
        }
        let name = library_name(path)?;
        self.libraries.insert(path.handle(), name.clone());
        Ok(name)
    }

    pub fn parameter(&mut self, parameter: Value) -> Parsed<Path> {
        let [number, name, library] = parameter.fields()?;
        Ok(Path::new(Step::Parameter(
            self.identifier(name)?,
            self.library(library)?,
            number.int()?,
        )))
    }

    pub fn path(&mut self, path: Value) -> Parsed<Path> {
        self.path_within(path, MAX_LENGTH)
    }

    fn path_within(&mut self, path: Value, length: usize) -> Parsed<Path> {
        if let Some(known) = self.paths.get(&path.handle()) {
            return Ok(known.clone());
        }
        let decoded = match path.tag() {
            Some(0) => Path::new(Step::Library(self.library(path.fields::<1>()?[0])?)),
            Some(1) => self.parameter(path.fields::<1>()?[0])?,
            Some(2) if length > 1 => {
                let [parent, label] = path.fields()?;
                Path::new(Step::Member(
                    self.path_within(parent, length - 1)?,
                    self.identifier(label)?,
                ))
            }
            _ => return Err(Malformed("a module path")),
        };
        if decoded.length() > MAX_LENGTH {
            return Err(Malformed("a module path of reasonable length"));
        }
        self.paths.insert(path.handle(), decoded.clone());
        Ok(decoded)
    }

    /// The paths that a substitution replaces. What it says of aliases and inlining is not
    /// needed: an alias or an inlined body is convertible with the name that it replaces.
    pub fn substitution(&mut self, map: Value, layout: &Layout) -> Parsed<Arc<[(Path, Path)]>> {
        if let Some(known) = self.substitutions.get(&map.handle()) {
            return Ok(known.clone());
        }
        let pairs = map.tree::<5>()?.into_iter();
        let pairs = pairs.map(|[_, from, to, ..]| {
            Ok((self.path(from)?, self.path(layout.substitution.read(to)?[0])?))
        });
        let pairs: Arc<[_]> = pairs.collect::<Parsed<_>>()?;
        self.substitutions.insert(map.handle(), pairs.clone());
        Ok(pairs)
    }

    pub fn aliases(&mut self, resolver: Value, layout: &Layout) -> Parsed<Aliases> {
        let [modules, fields] = layout.resolver.read(resolver)?;
        let mut aliases = Aliases::default();
        for [_, from, to, ..] in modules.tree::<5>()? {
            aliases.modules.insert(self.path(from)?, self.path(to)?);
        }
        for (field, hint) in
            hashed_map(fields)?.into_iter().filter(|(_, hint)| hint.tag() == Some(1))
        {
            let (field, source) =
                (KernelName::new(field)?, KernelName::new(hint.fields::<1>()?[0])?);
            let key = (self.path(field.module)?, self.identifier(field.label)?);
            aliases.fields.insert(key, self.path(source.module)?);
        }
        Ok(aliases)
    }
}
