//! The declarations of a reader as `.ma` text, with nothing left to inference and no notation.
//!
//! A reader's globals have distinct names. Each is put in a scope before anything that could use it
//! is printed, so that the printer gives no variable its name.

use std::fmt::Write;

use plumbago_elaborator::Context;
use plumbago_elaborator::terms::instantiate;
use plumbago_kernel::{Block, Constant, Fix, Global, Inductive, Kind, Name, Recursion, Term};
use plumbago_logic::Declaration;

use crate::print::Printer;
use crate::{Scope, names};

#[derive(Default)]
pub(crate) struct Listing {
    scope: Scope,
    out: String,
}

impl Listing {
    pub fn extend<'d>(&mut self, declarations: impl IntoIterator<Item = &'d Declaration>) {
        for Declaration { global, proof, .. } in declarations {
            self.push(global, proof.as_ref());
        }
    }

    /// Adds a declaration. A constant with neither a definition nor a `proof` is an axiom.
    pub fn push(&mut self, global: &Global, proof: Option<&Term>) {
        match global {
            Global::Block(block) => self.block(block),
            Global::Constant(constant) => match constant.definition().map(Term::kind) {
                Some(Kind::Fix(fix)) => {
                    // The first function of a block is written with all the others.
                    if !self.scope.library.meanings(names::short(constant.name())).is_empty() {
                        return;
                    }
                    self.functions(fix, &constant.term());
                }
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

    fn declare(&mut self, name: &Name, term: &Term) {
        self.scope.library.name(names::short(name), term);
    }

    fn block(&mut self, block: &Block) {
        let members: Vec<Inductive> = (0..).map_while(|rank| block.inductive(rank)).collect();
        let types: Vec<Term> = members.iter().map(Inductive::term).collect();
        for inductive in &members {
            self.declare(inductive.name(), &inductive.term());
            for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
                self.declare(constructor.name(), &constructor.term());
            }
        }
        let (mut printer, count) = (explicit(&self.scope), block.parameters().len());
        for inductive in &members {
            let keyword = match (inductive.rank(), block.recursion()) {
                (0, Recursion::Coinductive) => "coinductive",
                (0, _) => "inductive",
                _ => "\nwith",
            };
            let _ = write!(self.out, "{keyword} {}", names::short(inductive.name()));
            if inductive.rank() == 0 {
                for parameter in block.parameters() {
                    let (name, ty) = printer.enter_binder(&parameter.name, &parameter.ty);
                    let _ = write!(self.out, " ({name} : {ty})");
                }
            }
            let _ = write!(self.out, " : {} ≝", printer.text(after(inductive.ty(), count)));
            for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
                let ty = printer.text(after(&instantiate(constructor.ty(), &types), count));
                let _ = write!(self.out, "\n  | {} : {ty}", names::short(constructor.name()));
            }
        }
        self.out += if self.out.ends_with('≝') { " " } else { "" };
    }

    fn constant(&mut self, constant: &Constant, proof: Option<&Term>) {
        self.declare(constant.name(), &constant.term());
        let keyword = match (constant.definition(), proof) {
            (Some(_), _) => "definition",
            (_, Some(_)) => "theorem",
            _ => "axiom",
        };
        let (mut printer, name) = (explicit(&self.scope), names::short(constant.name()));
        let _ = write!(self.out, "{keyword} {name} : {}", printer.text(constant.ty()));
        if let Some(body) = constant.definition().or(proof) {
            let _ = write!(self.out, " ≝\n  {}", printer.text(body));
        }
    }

    /// The readers make a fixpoint only as the whole of a definition, and name it as they do that.
    fn functions(&mut self, fix: &Fix, first: &Term) {
        fix.functions.iter().for_each(|function| self.declare(&function.name, first));
        for (at, function) in fix.functions.iter().enumerate() {
            let keyword = match (at, function.decreasing) {
                (0, Some(_)) => "let rec",
                (0, None) => "let corec",
                _ => "\nand",
            };
            let _ = write!(self.out, "{keyword} {}", function.name);
            let mut printer = explicit(&self.scope);
            fix.functions.iter().for_each(|member| printer.enter(member.name.as_str()));
            let (mut body, mut parameters) = (&function.body, Vec::new());
            while let Kind::Lambda(name, ty, inner) = body.kind() {
                let (name, ty) = printer.enter_binder(name, ty);
                let _ = write!(self.out, " ({name} : {ty})");
                parameters.push(name);
                body = inner;
            }
            if let Some(name) = function.decreasing.and_then(|at| parameters.get(at)) {
                let _ = write!(self.out, " on {name}");
            }
            let ty = printer.text(after(&function.ty, parameters.len()));
            let _ = write!(self.out, " : {ty} ≝\n  {}", printer.text(body));
        }
    }
}

fn explicit(scope: &Scope) -> Printer<'_> {
    Printer::new(scope, &Context::default(), usize::MAX, true)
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
