//! Where declarations go, and under which names.

use plumbago_kernel::{
    Block, BlockSpec, Checker, Constant, Global, Inductive, Name, Sort, Statement, Term,
};
use rustc_hash::FxHashMap;

use crate::{Error, Limits, Result};

/// The kernel that a reader declares into, and how. Start from [`Target::new`].
#[derive(Clone)]
#[non_exhaustive]
pub struct Target {
    /// It checks every declaration. If it is interrupted, so is a search.
    pub checker: Checker,
    /// The sort of the type of terms. Predicates are in `Prop`.
    pub sort: Sort,
    /// What stands before the short name of a constant or a block in its kernel name.
    pub qualifier: String,
    /// Whether it also stands before the names of the types and constructors of a block.
    pub qualifies_members: bool,
    /// An equality `eq (A : Type) (x : A) : A → Prop` to use, in place of declaring one for each sort.
    pub equality: Option<Inductive>,
    /// Short names that must not be used, such as the keywords of a language to print in.
    pub reserved: Vec<String>,
    /// No short name is another with one of these after it, so that such names can be derived.
    pub suffixes: Vec<String>,
    /// Whether a [`Declaration`] keeps the proof of a theorem.
    pub keeps_proofs: bool,
    /// What one search may spend.
    pub limits: Limits,
}

impl Target {
    /// A target with no qualifier and the default limits.
    pub fn new(checker: Checker, sort: Sort) -> Target {
        let (qualifier, reserved, suffixes, keeps_proofs, limits) = Default::default();
        let (qualifies_members, equality) = Default::default();
        Target {
            checker,
            sort,
            qualifier,
            qualifies_members,
            equality,
            reserved,
            suffixes,
            keeps_proofs,
            limits,
        }
    }
}

/// A checked block or constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its short name: ASCII letters, digits and `_`, and no other declaration of its file has it.
    /// The types and constructors of a block carry such names themselves.
    pub name: String,
    /// What the kernel made of it.
    pub global: Global,
    /// The proof of a theorem, which the kernel does not keep, if the target asks for it.
    pub proof: Option<Term>,
}

/// The declarations made so far, and the names that are taken.
pub(crate) struct Output {
    pub target: Target,
    pub declarations: Vec<Declaration>,
    /// Each name that is taken, with the next number to try after it.
    taken: FxHashMap<String, u32>,
}

/// `text` as an identifier, with the usual operators spelt out.
fn identifier(text: &str) -> String {
    const OPERATORS: [(&str, &str); 14] = [
        (">", "gt"),
        ("<", "lt"),
        (">=", "ge"),
        ("<=", "le"),
        ("=", "eq"),
        ("==", "eqeq"),
        ("!=", "ne"),
        ("+", "plus"),
        ("-", "minus"),
        ("*", "times"),
        ("/", "div"),
        ("%", "mod"),
        ("^", "pow"),
        ("::", "cons"),
    ];
    let spelt = |text: &str| OPERATORS.iter().find(|(sign, _)| *sign == text).map(|it| it.1);
    if let Some(word) = spelt(text) {
        return word.into();
    }
    let (sign, rest) = text.split_once('-').unwrap_or_default();
    let text = spelt(sign).map_or_else(|| text.into(), |word| format!("{word}_{rest}"));
    let name: String =
        text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match name.chars().next() {
        Some('0'..='9') => format!("n{name}"),
        Some('_') | None => format!("op{name}"),
        _ => name,
    }
}

impl Output {
    pub fn new(target: &Target) -> Output {
        let taken = target.reserved.iter().map(|name| (name.clone(), 2)).collect();
        Output { target: target.clone(), declarations: Vec::new(), taken }
    }

    fn is_taken(&self, name: &str) -> bool {
        let derived = |suffix: &String| {
            name.strip_suffix(suffix).is_some_and(|stem| self.taken.contains_key(stem))
                || self.taken.contains_key(&format!("{name}{suffix}"))
        };
        self.taken.contains_key(name) || self.target.suffixes.iter().any(derived)
    }

    /// An unused identifier that is as like `wanted` as can be.
    pub fn name(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while self.is_taken(&name) {
            let number = self.taken.entry(stem.clone()).or_insert(2);
            name = format!("{stem}_{number}");
            *number += 1;
        }
        self.taken.insert(name.clone(), 2);
        name
    }

    fn qualified(&self, name: &str) -> Name {
        format!("{}{name}", self.target.qualifier).into()
    }

    fn record<T: Clone + Into<Global>>(
        &mut self,
        name: String,
        made: plumbago_kernel::Result<T>,
        proof: Option<Term>,
    ) -> Result<T> {
        let made = made.map_err(|error| Error::from_kernel(&format!("`{name}`"), error))?;
        self.declarations.push(Declaration { name, global: made.clone().into(), proof });
        Ok(made)
    }

    /// Declares a block, whose name is taken to be a short one.
    pub fn block(&mut self, mut spec: BlockSpec) -> Result<Block> {
        let name = spec.name.to_string();
        spec.name = self.qualified(&name);
        if self.target.qualifies_members {
            for family in &mut spec.families {
                let constructors = family.constructors.iter_mut().map(|member| &mut member.name);
                for member in constructors.chain([&mut family.name]) {
                    *member = self.qualified(member.as_str());
                }
            }
        }
        self.record(name, self.target.checker.inductive(&spec), None)
    }

    pub fn define(&mut self, name: String, ty: Term, body: Term) -> Result<Constant> {
        let made = self.target.checker.define(Statement::new(self.qualified(&name), ty), body);
        self.record(name, made, None)
    }

    /// Declares a theorem and checks its proof.
    pub fn theorem(&mut self, name: String, ty: Term, proof: Term) -> Result<Constant> {
        let kept = self.target.keeps_proofs.then(|| proof.clone());
        let made = self.target.checker.theorem(Statement::new(self.qualified(&name), ty), proof);
        self.record(name, made.and_then(|(theorem, job)| job.run().map(|()| theorem)), kept)
    }
}
