//! The declarations of a reader as `.ma` text, with nothing left to inference and no notation.
//!
//! A reader's globals have distinct names, none with a `'`. So a variable keeps its name if nothing
//! else has it, and otherwise gets its depth and a `'`.

use std::fmt::Write;

use plumbago_elaborator::limits::with_stack;
use plumbago_elaborator::terms::spine;
use plumbago_kernel::{
    Block, Constant, Entry, Fix, Global, Index, Inductive, Kind, Match, Name, Recursion, Scope,
    Sort, Term,
};
use plumbago_logic::Declaration;
use rustc_hash::FxHashSet;

use crate::names;

pub(crate) struct Listing {
    /// The globals, the keywords, and the variables in scope.
    taken: FxHashSet<String>,
    bound: Vec<String>,
    out: String,
}

fn members(block: &Block) -> impl Iterator<Item = Inductive> {
    (0..).map_while(|rank| block.inductive(rank))
}

fn is_word(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
}

impl Listing {
    pub fn new() -> Listing {
        let taken = super::settings::KEYWORDS.split_whitespace().map(str::to_owned).collect();
        Listing { taken, bound: Vec::new(), out: String::new() }
    }

    pub fn extend<'d>(&mut self, declarations: impl IntoIterator<Item = &'d Declaration>) {
        declarations
            .into_iter()
            .for_each(|declaration| self.push(&declaration.global, declaration.proof.as_ref()));
    }

    /// Adds a declaration. A constant with neither a definition nor a `proof` is an axiom.
    pub fn push(&mut self, global: &Global, proof: Option<&Term>) {
        match global {
            Global::Block(block) => self.block(block),
            // It was written with the first function of its block.
            Global::Constant(constant) if self.taken.contains(names::short(constant.name())) => {
                return;
            }
            Global::Constant(constant) => match constant.definition().map(Term::kind) {
                Some(Kind::Fix(fix)) => self.functions(fix),
                _ => self.constant(constant, proof),
            },
        }
        self.out += ".\n\n";
    }

    pub fn comment(&mut self, text: &str) {
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let inert = words.replace("(*", "( *").replace("*)", "* )").replace(char::is_control, "?");
        let _ = writeln!(self.out, "(* {inert} *)");
    }

    pub fn finish(mut self) -> String {
        self.out.pop();
        self.out
    }

    fn declare(&mut self, full: &Name) {
        self.taken.insert(names::short(full).to_owned());
        self.out += names::short(full);
    }

    fn block(&mut self, block: &Block) {
        // The type of a constructor is under a binder for each type of the block.
        members(block).for_each(|member| self.enter(names::short(member.name()).to_owned()));
        let coinductive = block.recursion() == Recursion::Coinductive;
        for inductive in members(block) {
            self.out += match inductive.rank() {
                0 if coinductive => "coinductive ",
                0 => "inductive ",
                _ => "\nwith ",
            };
            self.declare(inductive.name());
            if inductive.rank() == 0 {
                block
                    .parameters()
                    .iter()
                    .for_each(|Entry { name, ty, .. }| self.parameter(name, ty));
            }
            self.out += " : ";
            self.term(after(inductive.ty(), block.parameters().len()));
            self.out += " ≝";
            for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
                self.out += "\n  | ";
                self.declare(constructor.name());
                self.out += " : ";
                self.term(after(constructor.ty(), block.parameters().len()));
            }
        }
        self.out += if self.out.ends_with('≝') { " " } else { "" };
        self.leave(block.parameters().len());
        self.bound.clear();
    }

    /// Writes ` (name : ty)`, and stays under it.
    fn parameter(&mut self, name: &Name, ty: &Term) {
        let name = self.choose(name);
        let _ = write!(self.out, " ({name} : ");
        self.term(ty);
        self.out += ")";
        self.enter(name);
    }

    fn constant(&mut self, constant: &Constant, proof: Option<&Term>) {
        self.out += match (constant.definition(), proof) {
            (Some(_), _) => "definition ",
            (_, Some(_)) => "theorem ",
            _ => "axiom ",
        };
        self.declare(constant.name());
        self.out += " : ";
        self.term(constant.ty());
        if let Some(body) = constant.definition().or(proof) {
            self.out += " ≝\n  ";
            self.term(body);
        }
    }

    /// The readers make a fixpoint only as the whole of a definition, and name it as they do that.
    fn functions(&mut self, fix: &Fix) {
        fix.functions.iter().for_each(|function| self.enter(function.name.to_string()));
        for (at, function) in fix.functions.iter().enumerate() {
            self.out += match (at, function.decreasing) {
                (0, Some(_)) => "let rec ",
                (0, None) => "let corec ",
                _ => "\nand ",
            };
            self.out += function.name.as_str();
            let (mut body, first) = (&function.body, self.bound.len());
            while let Kind::Lambda(name, ty, inner) = body.kind() {
                self.parameter(name, ty);
                body = inner;
            }
            let count = self.bound.len() - first;
            if let Some(name) = function.decreasing.and_then(|at| self.bound.get(first + at)) {
                let _ = write!(self.out, " on {name}");
            }
            self.out += " : ";
            self.term(after(&function.ty, count));
            self.out += " ≝\n  ";
            self.term(body);
            self.leave(count);
        }
        self.bound.clear();
    }

    fn choose(&self, name: &Name) -> String {
        match name.as_str() {
            name if !is_word(name) => format!("x_{}'", self.bound.len()),
            name if self.taken.contains(name) => format!("{name}_{}'", self.bound.len()),
            name => name.to_owned(),
        }
    }

    fn enter(&mut self, name: String) {
        self.taken.insert(name.clone());
        self.bound.push(name);
    }

    fn leave(&mut self, count: usize) {
        for name in self.bound.drain(self.bound.len() - count..) {
            self.taken.remove(&name);
        }
    }

    fn under(&mut self, name: String, body: &Term) {
        self.enter(name);
        self.term(body);
        self.leave(1);
    }

    /// `term`, in parentheses if `needed` says so of it.
    fn enclosed(&mut self, term: &Term, needed: fn(&Kind) -> bool) {
        let needed = needed(term.kind());
        self.out += if needed { "(" } else { "" };
        self.term(term);
        self.out += if needed { ")" } else { "" };
    }

    fn term(&mut self, term: &Term) {
        with_stack(|| self.form(term));
    }

    fn form(&mut self, term: &Term) {
        match term.kind() {
            Kind::Var(Index(index)) => {
                self.out += &self.bound[self.bound.len() - 1 - *index as usize]
            }
            Kind::Sort(Sort::Prop) => self.out += "Prop",
            Kind::Sort(_) => self.out += "Type",
            Kind::App(..) => {
                let (head, arguments) = spine(term);
                self.enclosed(head, is_compound);
                for argument in arguments {
                    self.out.push(' ');
                    self.enclosed(argument, is_compound);
                }
            }
            Kind::Product(_, domain, codomain) if !codomain.mentions(Index(0)) => {
                self.enclosed(domain, binds);
                self.out += " → ";
                self.under("_".into(), codomain);
            }
            Kind::Product(name, domain, body) | Kind::Lambda(name, domain, body) => {
                let sign = if let Kind::Lambda(..) = term.kind() { 'λ' } else { '∀' };
                let name = self.choose(name);
                let _ = write!(self.out, "{sign}{name}:");
                self.enclosed(domain, binds);
                self.out += ". ";
                self.under(name, body);
            }
            Kind::Let(name, ty, value, body) => {
                let name = self.choose(name);
                let _ = write!(self.out, "let {name} : ");
                self.term(ty);
                self.out += " ≝ ";
                self.term(value);
                self.out += " in ";
                self.under(name, body);
            }
            Kind::Cast(inner, ..) => self.term(inner),
            Kind::Match(case) => self.case(case),
            _ => self.out += names::full_name(term).map_or("?", names::short),
        }
    }

    /// The variables of `scope` with `separator` between them, then `sign`, then its body.
    fn scope(&mut self, scope: &Scope, separator: &str, sign: &str) {
        for (at, name) in scope.names.iter().enumerate() {
            let name = self.choose(name);
            self.out += if at > 0 || separator == " " { separator } else { "" };
            self.out += &name;
            self.enter(name);
        }
        self.out += sign;
        self.term(&scope.body);
        self.leave(scope.names.len());
    }

    fn case(&mut self, case: &Match) {
        self.out += "match ";
        self.enclosed(&case.scrutinee, binds);
        let _ = write!(self.out, " in {} return λ", names::short(case.inductive.name()));
        self.scope(&case.motive, ", ", ". ");
        self.out += " with [";
        let constructors = (0..).map_while(|rank| case.inductive.constructor(rank));
        for (branch, constructor) in case.branches.iter().zip(constructors) {
            self.out += if constructor.rank() > 0 { "\n  | " } else { " " };
            self.out += names::short(constructor.name());
            self.scope(branch, " ", " ⇒ ");
        }
        self.out += " ]";
    }
}

fn binds(kind: &Kind) -> bool {
    matches!(kind, Kind::Product(..) | Kind::Lambda(..) | Kind::Let(..) | Kind::Cast(..))
}

fn is_compound(kind: &Kind) -> bool {
    binds(kind) || matches!(kind, Kind::App(..) | Kind::Match(_))
}

/// What is under the first `count` products of `ty`.
fn after(mut ty: &Term, count: usize) -> &Term {
    for _ in 0..count {
        if let Kind::Product(_, _, codomain) = ty.kind() {
            ty = codomain;
        }
    }
    ty
}
