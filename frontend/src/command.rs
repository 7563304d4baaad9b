//! Commands and the steps of scripts, as they are written.

use plumbago_elaborator::Span;
use plumbago_kernel::{Name, Recursion};
use plumbago_tactics::{Direction, Punctuation};

use crate::ast::{Ast, Binding};
use crate::notation::Rule;

/// A name where it is written.
#[derive(Clone)]
pub(crate) struct Named {
    pub name: Name,
    pub span: Span,
}

pub(crate) enum Command {
    /// With whether it is for the file's preferences: `include alias`.
    Include(Named, bool),
    Define(Definition),
    Inductive(Types),
    /// With whether automation may use the result.
    Qed(bool),
    Universes([Named; 2]),
    Coercion {
        name: Named,
        composites: bool,
        long: Option<Box<LongCoercion>>,
    },
    Hint(u32, Ast),
    /// `None` is one for output only.
    Notation(Option<Rule>),
    Interpretation {
        description: Name,
        symbol: Name,
        parameters: Vec<Name>,
        body: Ast,
    },
    Alias(Alias),
    Inverter {
        name: Named,
        inductive: Ast,
        selection: Option<Ast>,
        sort: Option<Ast>,
    },
    Discriminator(Ast),
    Tactics(Vec<(Named, Hitac)>),
    Step(Step),
}

pub(crate) enum Alias {
    Name(Named, Named),
    Symbol(Named, Name),
    Number,
}

pub(crate) struct Definition {
    /// `definition`, `theorem`, `axiom` and so on.
    pub keyword: &'static str,
    pub recursive: bool,
    pub indexed: bool,
    /// One, unless they are recursive.
    pub functions: Vec<Function>,
}

pub(crate) struct Function {
    pub name: Named,
    pub ty: Ast,
    pub body: Option<Ast>,
    pub decreasing: Option<usize>,
}

pub(crate) struct Types {
    pub recursion: Recursion,
    pub parameters: Vec<Binding>,
    pub families: Vec<Family>,
}

pub(crate) struct Family {
    pub name: Named,
    pub arity: Ast,
    pub contents: Contents,
}

pub(crate) enum Contents {
    Constructors(Vec<(Named, Ast)>),
    Fields(Vec<Field>),
}

pub(crate) struct Field {
    pub name: Named,
    pub ty: Ast,
    /// If it is a coercion, its arity.
    pub coercion: Option<usize>,
}

/// `: ty ≝ function on argument : source to target`
pub(crate) struct LongCoercion {
    pub ty: Ast,
    pub function: Ast,
    pub argument: Named,
    pub source: Ast,
    pub target: Ast,
}

/// `in match wanted in H: path ⊢ path;`
#[derive(Default)]
pub(crate) struct Places {
    pub wanted: Option<Ast>,
    /// No path is the whole.
    pub hypotheses: Vec<(Name, Option<Ast>)>,
    pub goal: Option<Ast>,
}

pub(crate) struct Step {
    pub action: Action,
    pub span: Span,
}

impl Drop for Step {
    fn drop(&mut self) {
        if matches!(self.action, Action::Group(_) | Action::Try(_) | Action::Repeat(_)) {
            plumbago_elaborator::limits::with_stack(|| self.action = Action::Nothing);
        }
    }
}

pub(crate) enum Action {
    /// `;`
    Nothing,
    Punctuation(Punctuation),
    Apply(Ast),
    SmartApply(Ast),
    Intro(Option<Name>),
    Constructor(usize, Vec<Ast>),
    Split(Option<Name>),
    Clear(Name),
    Elim(Ast, Places),
    Cases(Ast, Places),
    Inversion(Ast, Places),
    Rewrite(Direction, Ast, Places),
    Reduce {
        full: bool,
        delta: bool,
        places: Places,
    },
    Change(Ast, Places),
    Cut(Ast),
    LetIn(Name, Ast, Places),
    Generalise(Ast),
    GeneraliseAt(Places),
    Destruct(Option<Vec<Name>>, Vec<Name>),
    Assumption,
    Tabled,
    Auto(Automation),
    Try(Box<Step>),
    Repeat(Box<Step>),
    Group(Vec<Step>),
    Hitac(Box<Hitac>),
}

#[derive(Default)]
pub(crate) struct Automation {
    pub depth: u32,
    pub width: Option<usize>,
    pub by: Option<Vec<Ast>>,
    pub method: Method,
    pub without_hypotheses: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) enum Method {
    #[default]
    Search,
    Rewriting,
    Superposition,
}

/// A tactic of Hitac.
pub(crate) enum Hitac {
    Atom(Step),
    Call(Named),
    Assert(Ast),
    Identity,
    Empty,
    /// `ID`
    Identities,
    All(Box<Hitac>),
    Repeat(Box<Hitac>),
    Label(Named, Box<Hitac>),
    Sequence(Vec<Hitac>),
    Tensor(Vec<Hitac>),
    Choice(Vec<Hitac>),
}
