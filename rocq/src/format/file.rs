//! The segments of a library file.

use plumbago_kernel::Name;

use super::flag;
use super::layout::GlobalSorts;
use super::names::library_name;
use super::version::Version;
use crate::container::{Container, Digest};
use crate::error::{Cause, Malformed};
use crate::marshal::{Handle, Parsed, Store, Value};

/// What a dependent library records of a library. The second digest is that of its universes,
/// if they were compiled apart.
pub(crate) type Fingerprint = (Digest, Option<Digest>);

/// What is needed to find the dependencies of a library.
#[derive(Clone, PartialEq)]
pub(crate) struct Summary {
    pub version: Version,
    pub name: Name,
    pub fingerprint: Fingerprint,
    pub dependencies: Vec<(Name, Fingerprint)>,
}

impl Summary {
    /// Whether it is the library that a client recorded. One that was compiled against the `.vio`
    /// file has only the first digest.
    pub fn satisfies(&self, (declarations, universes): Fingerprint) -> bool {
        declarations == self.fingerprint.0
            && (universes.is_none() || universes == self.fingerprint.1)
    }
}

/// The declarations of a library, without its opaque proofs.
pub(crate) struct Contents {
    pub store: Store,
    pub module: Handle,
    /// What Coq's kernel had loaded. Unlike the summary, this has what was required in a sealed module.
    pub required: Handle,
    pub universes: Handle,
    /// The constraints on its own qualities.
    pub eliminations: Option<Handle>,
    pub allows_rewrite_rules: bool,
    /// The universes of proofs that were compiled apart.
    pub late_universes: Option<(Store, Handle)>,
}

/// The segment whose digest identifies a library.
pub(crate) const DECLARATIONS: &str = "library";

fn segment(container: &mut Container, name: &str, fields: u32) -> Result<Store, Cause> {
    Ok(Store::parse(&container.read(name)?, fields)?)
}

fn late_universes(container: &mut Container) -> Result<Option<(Store, Handle)>, Cause> {
    if !container.version.layout().late_proofs {
        return Ok(None);
    }
    let store = segment(container, "universes", u32::MAX)?;
    let Some(late) = store.root().option()? else { return Ok(None) };
    let [universes, finished] = late.fields()?;
    let universes = flag(finished)?.then_some(universes.handle()).ok_or(Cause::Unfinished)?;
    Ok(Some((store, universes)))
}

pub(crate) fn summary(container: &mut Container) -> Result<Summary, Cause> {
    let (version, layout) = (container.version, container.version.layout());
    if layout.late_proofs && segment(container, "tasks", u32::MAX)?.root().as_int().is_none() {
        return Err(Cause::Unfinished);
    }
    let late = late_universes(container)?.map(|_| container.digest("universes")).transpose()?;
    let store = segment(container, "summary", u32::MAX)?;
    let [name, dependencies] = layout.summary.read(store.root())?;
    let dependencies = dependencies.items()?.map(|dependency| {
        let [name, digests] = dependency.fields()?;
        let mut digests = digests
            .items()?
            .map(|digest| Digest::try_from(digest.bytes()?).map_err(|_| Malformed("a digest")));
        let first = digests.next().ok_or(Malformed("a digest"))??;
        Ok((library_name(name)?, (first, digests.next().transpose()?)))
    });
    Ok(Summary {
        version,
        dependencies: dependencies.collect::<Parsed<_>>()?,
        name: library_name(name)?,
        fingerprint: (container.digest(DECLARATIONS)?, late),
    })
}

pub(crate) fn contents(container: &mut Container, expected: &Name) -> Result<Contents, Cause> {
    // The later fields hold notations, hints and the like, which no proof depends on.
    let store = segment(container, DECLARATIONS, 1)?;
    let [compiled] = store.root().fields()?;
    let layout = container.version.layout();
    let [name, module, universes, required] = layout.library.read(compiled)?;
    let name = library_name(name)?;
    if name != *expected {
        return Err(Cause::WrongName { found: name.to_string(), expected: expected.to_string() });
    }
    let (universes, eliminations) = match layout.global_sorts {
        GlobalSorts::None => (universes, None),
        GlobalSorts::BesideLevels => (universes.fields::<2>()?[1], None),
        GlobalSorts::Apart(field) => (universes, Some(field.read(compiled)?[0].fields::<2>()?[1])),
    };
    let allows_rewrite_rules = match layout.library_flags {
        Some(field) => flag(field.read(compiled)?[0].fields::<1>()?[0])?,
        None => false,
    };
    Ok(Contents {
        module: module.handle(),
        required: required.handle(),
        universes: universes.handle(),
        eliminations: eliminations.map(Value::handle),
        allows_rewrite_rules,
        late_universes: late_universes(container)?,
        store,
    })
}

/// The names in [`Contents::required`].
pub(crate) fn required(list: Value) -> Parsed<Vec<Name>> {
    list.items()?.map(|dependency| library_name(dependency.fields::<2>()?[0])).collect()
}

/// The table of opaque proofs.
pub(crate) fn proofs(container: &mut Container) -> Result<Store, Cause> {
    segment(container, "opaques", u32::MAX)
}

/// Recomputes the digest of the table of opaque proofs, without decoding it.
pub(crate) fn verify_proofs(container: &mut Container) -> Result<(), Cause> {
    container.read("opaques").map(drop)
}
