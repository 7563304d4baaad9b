//! The tactics that moves are made of, as syntax trees.
//!
//! A move is stored, run and saved as the text that these print, so the editor shows just what its
//! saved script will do. This is the only file that knows how a tactic is spelt.

use std::fmt::{self, Display, Formatter};

/// A term where a tactic takes one.
#[derive(Clone)]
pub enum Argument {
    Name(String),
    /// `?`
    Metavariable,
    Apply(Vec<Argument>),
    /// A term that is already in Matita's syntax. Unless it is an atom, it must stand alone in an application.
    Written(String),
    /// `∀x. ∀y. ?`
    Binders(Vec<String>),
}

impl Argument {
    pub fn name(name: impl Display) -> Argument {
        Argument::Name(name.to_string())
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Argument>) -> Argument {
        Argument::Apply([self].into_iter().chain(arguments).collect())
    }
}

#[derive(Clone)]
pub enum Tactic {
    /// `#x`
    Intro(String),
    /// `#_`
    Discard,
    /// `-x`
    Clear(String),
    /// `*`: case analysis on the first premise.
    Split,
    /// `%`: the first constructor.
    Construct,
    /// `%n`, counted from 1.
    Constructor(usize),
    /// `%{t}`
    Witness(Argument),
    /// `@t`
    Apply(Argument),
    Cases(Argument),
    Elim(Argument),
    Inversion(Argument),
    /// `lapply t`: the type of `t` becomes a premise of the goal.
    Generalise(Argument),
    /// In a goal `I … t … → t = t → _`, puts a new variable for the first and the last `t`. So many
    /// arguments of `I` stand before and after it.
    GeneraliseIndex {
        before: usize,
        after: usize,
    },
    RewriteForwards(Argument),
    RewriteBackwards(Argument),
    Destruct(Vec<String>),
    Change(Argument),
    Cut(Argument),
    WhdIn(String),
    Normalize,
    Tabled,
    /// `[ a | b ]`
    Branches(Vec<Script>),
}

/// Tactics, each run on the goals that the one before it leaves.
#[derive(Clone, Default)]
pub struct Script(Vec<Tactic>);

impl Script {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[must_use]
    pub fn then(mut self, next: impl Into<Script>) -> Script {
        self.0.extend(next.into().0);
        self
    }

    pub fn intros<'n>(names: impl IntoIterator<Item = &'n String>) -> Script {
        names.into_iter().cloned().map(Tactic::Intro).collect()
    }

    /// A script for each goal, in as few marks as will do.
    pub fn branches(mut scripts: Vec<Script>) -> Script {
        if scripts.len() == 1 || scripts.iter().all(Script::is_empty) {
            return scripts.pop().unwrap_or_default();
        }
        Tactic::Branches(scripts).into()
    }
}

impl Tactic {
    pub fn then(self, next: impl Into<Script>) -> Script {
        Script::from(self).then(next)
    }
}

impl From<Tactic> for Script {
    fn from(tactic: Tactic) -> Script {
        Script(vec![tactic])
    }
}

impl FromIterator<Tactic> for Script {
    fn from_iter<I: IntoIterator<Item = Tactic>>(tactics: I) -> Script {
        Script(tactics.into_iter().collect())
    }
}

fn spaced(f: &mut Formatter<'_>, items: &[impl Display]) -> fmt::Result {
    let space = |at| if at == 0 { "" } else { " " };
    items.iter().enumerate().try_for_each(|(at, item)| write!(f, "{}{item}", space(at)))
}

impl Display for Argument {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Argument::Name(text) | Argument::Written(text) => f.write_str(text),
            Argument::Metavariable => f.write_str("?"),
            Argument::Apply(terms) => {
                f.write_str("(")?;
                spaced(f, terms)?;
                f.write_str(")")
            }
            Argument::Binders(names) => write!(f, "(∀{}. ?)", names.join(". ∀")),
        }
    }
}

impl Display for Tactic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Tactic::Intro(name) => write!(f, "#{name}"),
            Tactic::Discard => f.write_str("#_"),
            Tactic::Clear(name) => write!(f, "-{name}"),
            Tactic::Split => f.write_str("*"),
            Tactic::Construct => f.write_str("%"),
            Tactic::Constructor(number) => write!(f, "%{number}"),
            Tactic::Witness(term) => write!(f, "%{{{term}}}"),
            Tactic::Apply(term) => write!(f, "@{term}"),
            Tactic::Cases(term) => write!(f, "cases {term}"),
            Tactic::Elim(term) => write!(f, "elim {term}"),
            Tactic::Inversion(term) => write!(f, "inversion {term}"),
            Tactic::Generalise(term) => write!(f, "lapply {term}"),
            Tactic::GeneraliseIndex { before, after } => {
                let (before, after) = ("?".repeat(1 + before), "?".repeat(*after));
                write!(f, "generalize in ⊢ (({before}%{after}) → (???%) → ?);")
            }
            Tactic::RewriteForwards(term) => write!(f, ">{term}"),
            Tactic::RewriteBackwards(term) => write!(f, "<{term}"),
            Tactic::Destruct(equations) => write!(f, "destruct ({})", equations.join(" ")),
            Tactic::Change(term) => write!(f, "change with {term}"),
            Tactic::Cut(term) => write!(f, "cut {term}"),
            Tactic::WhdIn(name) => write!(f, "whd in {name};"),
            Tactic::Normalize => f.write_str("normalize"),
            Tactic::Tabled => f.write_str("tabled"),
            Tactic::Branches(scripts) => {
                for (at, script) in scripts.iter().enumerate() {
                    f.write_str(if at == 0 { "[ " } else { "| " })?;
                    write!(f, "{script}{}", if script.is_empty() { "" } else { " " })?;
                }
                f.write_str("]")
            }
        }
    }
}

impl Display for Script {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        spaced(f, &self.0)
    }
}
