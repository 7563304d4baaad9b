//! The kernel declarations of one file, in order, under names that are distinct and that any
//! proof script accepts as identifiers.

use plumbago_kernel::{Checker, Constant, Name, Statement, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Declaration, Fault};

/// What an identifier or an assumption is for the kernel.
#[derive(Clone)]
pub(super) enum Referent {
    Axiom(Constant),
    /// The binder that has this many others around it.
    Local(usize),
}

impl Referent {
    /// The referent as a term under `depth` binders.
    pub fn term(&self, depth: usize) -> Term {
        match self {
            Referent::Axiom(constant) => constant.term(),
            Referent::Local(level) => Term::var((depth - 1 - level) as u32),
        }
    }
}

pub(super) struct Signature<'c> {
    checker: &'c Checker,
    qualifier: &'c str,
    pub declarations: Vec<Declaration>,
    taken: FxHashSet<Name>,
    /// How often each stem has been tried.
    tries: FxHashMap<String, usize>,
}

impl<'c> Signature<'c> {
    pub fn new(checker: &'c Checker, qualifier: &'c str) -> Signature<'c> {
        let (declarations, taken, tries) = Default::default();
        Signature { checker, qualifier, declarations, taken, tries }
    }

    /// Has the kernel check a declaration, its proof included.
    pub fn declare(&mut self, name: Name, ty: Term, body: Body) -> Result<Constant, Fault> {
        let statement = Statement::new(format!("{}{name}", self.qualifier), ty);
        let constant = match &body {
            Body::Axiom => self.checker.assume(statement)?,
            Body::Definition(term) => self.checker.define(statement, term.clone())?,
            Body::Theorem(proof) => {
                let (theorem, job) = self.checker.theorem(statement, proof.clone())?;
                job.run()?;
                theorem
            }
        };
        self.declarations.push(Declaration { constant: constant.clone(), body });
        Ok(constant)
    }

    /// A new name: `prefix`, then the words and signs of `text`, and a number if that is taken.
    pub fn fresh(&mut self, prefix: &str, text: &str) -> Name {
        let mut stem = String::from(prefix);
        let mut in_word = false;
        for character in text.chars() {
            if let Some(sign) = spell(character) {
                stem.extend(["_", sign]);
            } else if character.is_ascii_alphanumeric() {
                stem.extend((!in_word).then_some('_'));
                stem.push(character);
            }
            in_word = character.is_ascii_alphanumeric();
        }
        let tries = self.tries.entry(stem.clone()).or_default();
        loop {
            *tries += 1;
            let name =
                Name::from(if *tries == 1 { stem.clone() } else { format!("{stem}_{tries}") });
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

fn spell(sign: char) -> Option<&'static str> {
    Some(match sign {
        '+' => "plus",
        '-' => "minus",
        '/' => "slash",
        '*' => "star",
        '%' => "percent",
        '^' => "hat",
        '&' => "amp",
        '.' => "dot",
        '?' => "query",
        '!' => "bang",
        ':' => "colon",
        _ => return None,
    })
}
