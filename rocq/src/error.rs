//! Why a file cannot be read, and why a declaration is not accepted.

use std::path::{Path, PathBuf};

use miette::Diagnostic;
use plumbago_kernel as kernel;
use thiserror::Error;

use crate::Version;

/// A library that cannot be read, so that nothing can be said of it.
#[derive(Clone, Debug, Error, Diagnostic)]
#[error("{}: {cause}", path.display())]
#[diagnostic(forward(cause))]
#[non_exhaustive]
pub struct FileError {
    /// The file, or the input that names none.
    pub path: PathBuf,
    /// What is wrong with it.
    pub cause: Cause,
}

/// What is wrong with a file.
#[derive(Clone, Debug, Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Cause {
    #[error("cannot be read: {0}")]
    #[diagnostic(code("file.io"))]
    Io(String),
    #[error("is not a compiled Coq library: it does not begin with \"Coq!\"")]
    #[diagnostic(code("file.magic"))]
    NotALibrary,
    #[error("was compiled by Coq {found}, and only Coq {supported} are supported")]
    #[diagnostic(code("file.version"))]
    Version { found: String, supported: String },
    #[error("is truncated: it ends before {0}")]
    #[diagnostic(code("file.truncated"))]
    Truncated(&'static str),
    #[error("is corrupt: its {0} segment does not have the digest recorded for it")]
    #[diagnostic(code("file.digest"))]
    Digest(String),
    #[error("is corrupt: expected {0}")]
    #[diagnostic(code("file.malformed"))]
    Malformed(&'static str),
    #[error("is larger than the limit of {0} bytes")]
    #[diagnostic(code("file.size"))]
    TooLarge(u64),
    #[error("has proofs that were not compiled: it is a .vio or .vos file")]
    #[diagnostic(code("file.unfinished"))]
    Unfinished,
    #[error("is no file or folder, and no library of that name is in the load path")]
    #[diagnostic(code("file.unknown"))]
    NotFound,
    #[error("is a folder with no .vo file in it")]
    #[diagnostic(code("file.empty"))]
    EmptyFolder,
    #[error("holds the library {found}, and not {expected}")]
    #[diagnostic(code("file.name"))]
    WrongName { found: String, expected: String },
    #[error(
        "depends on the library {0}, which is not in the load path; add its folder with -Q or -R"
    )]
    #[diagnostic(code("dependency.missing"))]
    MissingDependency(String),
    #[error("was compiled against another version of {name} than {}: the digests differ", found.display())]
    #[diagnostic(code("dependency.digest"))]
    MismatchedDependency { name: String, found: PathBuf },
    #[error("depends on itself")]
    #[diagnostic(code("dependency.cycle"))]
    Cycle,
    #[error("changed while it was being checked")]
    #[diagnostic(code("file.changed"))]
    Changed,
    #[error("was compiled by {found}, and {} by {other}: one run checks one version", first.display())]
    #[diagnostic(code("file.mixed"))]
    MixedVersions { found: Version, first: PathBuf, other: Version },
    #[error(
        "declares {0} for rewrite rules, which nothing shows to be sound; they are not supported"
    )]
    #[diagnostic(code("file.rewrite"))]
    RewriteRules(String),
    #[error(
        "depends on the library {name}, and no installation of {version} that has it was found; name one with --coqlib"
    )]
    #[diagnostic(code("dependency.missing"))]
    NotInstalled { name: String, version: Version },
    #[error("is no library in the load path, and does not end in .vo")]
    #[diagnostic(code("file.unknown"))]
    NoSuchLibrary,
    #[error("has the name {name}, which is ambiguous: it may also mean what is in {}", other.display())]
    #[diagnostic(code("file.ambiguous"))]
    AmbiguousName { name: String, other: PathBuf },
    #[error("is a folder, and also the name of {}; both are checked", .0.display())]
    #[diagnostic(code("file.ambiguous"))]
    AlsoALibrary(PathBuf),
    #[error("is used in place of {}, which is another library of the same name", .0.display())]
    #[diagnostic(code("dependency.shadowed"))]
    Shadows(PathBuf),
}

impl Cause {
    /// That the dependency `name` of a file of `version` was not found.
    pub(crate) fn missing(name: &str, version: Version) -> Cause {
        match name.split('.').next() == Some(version.core_library()) {
            true => Cause::NotInstalled { name: name.into(), version },
            false => Cause::MissingDependency(name.into()),
        }
    }

    pub(crate) fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), cause: self }
    }
}

impl From<std::io::Error> for Cause {
    fn from(error: std::io::Error) -> Cause {
        Cause::Io(error.to_string())
    }
}

/// Data that does not have the layout of a library. It says what was expected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Malformed(pub &'static str);

impl From<Malformed> for Cause {
    fn from(Malformed(expected): Malformed) -> Cause {
        Cause::Malformed(expected)
    }
}

/// Why a declaration is not accepted.
#[derive(Clone, Debug, Error, Diagnostic)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Refusal {
    #[error(transparent)]
    #[diagnostic(transparent)]
    Kernel(#[from] kernel::Error),
    #[error("it mentions {0}, which is not in scope or was rejected")]
    #[diagnostic(code("scope.name"))]
    Unknown(String),
    #[error("it mentions the section variable {0} outside its section")]
    #[diagnostic(code("scope.section"))]
    SectionVariable(String),
    #[error("the name {0} is declared twice")]
    #[diagnostic(code("scope.duplicate"))]
    Duplicate(String),
    #[error("a module does not match its signature: {0}")]
    #[diagnostic(code("module.signature"))]
    Signature(String),
    #[error("{0} is recorded as eliminating into sorts that it cannot be eliminated into")]
    #[diagnostic(code("match.elimination"))]
    RecordedElimination(String),
    #[error("the type recorded for {0} is not the one that its declaration gives it")]
    #[diagnostic(code("inductive.shape"))]
    RecordedType(String),
    #[error("it is an instance of a proof that was not accepted")]
    #[diagnostic(code("module.instance"))]
    FailedOriginal,
    #[error("its modules are nested too deeply, or expand to too many declarations")]
    #[diagnostic(code("limit.modules"))]
    TooManyModules,
    #[error("it matches on {0} outside the module that this is private to")]
    #[diagnostic(code("match.private"))]
    PrivateMatch(String),
    #[error(
        "it may rest on {0}, which its file requires inside a module and does not list as a dependency"
    )]
    #[diagnostic(code("dependency.unlisted"))]
    UnlistedDependency(String),
}

impl Refusal {
    pub(crate) fn is_out_of_scope(&self) -> bool {
        match self {
            Refusal::Kernel(error) => error.rule() == kernel::Rule::UndeclaredLevel,
            other => matches!(other, Refusal::Unknown(_)),
        }
    }

    /// Whether this is no verdict: a limit was reached, or something could not be checked.
    pub fn is_limit(&self) -> bool {
        match self {
            Refusal::Kernel(error) => error.rule().is_limit(),
            other => matches!(other, Refusal::TooManyModules | Refusal::UnlistedDependency(_)),
        }
    }
}

/// Why the work on a declaration, or on a whole library, ended early. It is boxed so that
/// results stay small.
pub(crate) struct Failure(pub Box<Stop>);

pub(crate) enum Stop {
    Refused(Refusal),
    /// The data being read is malformed; whoever knows its file turns this into `File`.
    Malformed(Malformed),
    File(FileError),
    /// A refusal has been reported, and the check is not to go on.
    Reported,
}

impl Failure {
    /// Whether a declaration was found to break a rule.
    pub fn is_rejection(&self) -> bool {
        matches!(&*self.0, Stop::Refused(refusal) if !refusal.is_limit())
    }

    pub fn in_file(self, path: &Path) -> Failure {
        match *self.0 {
            Stop::Malformed(malformed) => Cause::from(malformed).in_file(path).into(),
            _ => self,
        }
    }
}

macro_rules! failure_from {
    ($($ty:ty => $stop:expr,)*) => {$(
        impl From<$ty> for Failure {
            #[cold]
            fn from(cause: $ty) -> Failure {
                Failure(Box::new($stop(cause)))
            }
        }
    )*};
}

failure_from! {
    Stop => std::convert::identity,
    Refusal => Stop::Refused,
    Malformed => Stop::Malformed,
    FileError => Stop::File,
    kernel::Error => |error| Stop::Refused(Refusal::Kernel(error)),
}
