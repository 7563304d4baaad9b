//! From the pattern of a tactic to the places that it means.

use plumbago_tactics::Path;

use crate::ast::{Ast, Binder, Form};
use crate::notation::Meaning;

use super::Resolver;

impl Resolver<'_> {
    /// The places that a pattern of a tactic means. Only its shape counts.
    pub fn path(&self, ast: &Ast) -> Path {
        let inner = |part: &Ast| part.descend(|| self.path(part));
        let optional = |part: &Option<Ast>| part.as_ref().map_or(Path::Elsewhere, inner);
        match ast.form() {
            Form::Here => Path::Here,
            Form::App(head, arguments) => {
                let arguments: Vec<Path> = arguments.iter().map(inner).collect();
                let symbol =
                    if let Form::Symbol(symbol) = head.form() { symbol.as_str() } else { "" };
                match self
                    .scope
                    .symbols
                    .of(symbol)
                    .iter()
                    .find(|interpretation| interpretation.operands <= arguments.len())
                {
                    Some(interpretation) => applied(
                        shape(&interpretation.meaning, &arguments),
                        arguments[interpretation.operands..].to_vec(),
                    ),
                    None => applied(inner(head), arguments),
                }
            }
            Form::Bind(Binder::Lambda, binding, body) => {
                Path::Lambda(Box::new([optional(&binding.ty), inner(body)]))
            }
            Form::Bind(Binder::Product, binding, body) => {
                Path::Product(Box::new([optional(&binding.ty), inner(body)]))
            }
            Form::Let(binding, value, body) => {
                Path::Let(Box::new([optional(&binding.ty), inner(value), inner(body)]))
            }
            Form::Match(case) => {
                let branches = case.branches.iter().map(|branch| {
                    inner(&branch.body.clone().under(
                        Binder::Lambda,
                        &branch.variables,
                        branch.span,
                    ))
                });
                Path::Match(
                    [optional(&case.motive), inner(&case.scrutinee)]
                        .into_iter()
                        .chain(branches)
                        .collect(),
                )
            }
            _ => Path::Elsewhere,
        }
    }
}

fn applied(head: Path, arguments: Vec<Path>) -> Path {
    match head {
        _ if arguments.is_empty() => head,
        Path::App(first) => Path::App([first, arguments].concat()),
        _ => Path::App([vec![head], arguments].concat()),
    }
}

fn shape(meaning: &Meaning, operands: &[Path]) -> Path {
    match meaning {
        Meaning::Operand(at) => operands[*at].clone(),
        Meaning::App(parts) => applied(
            shape(&parts[0], operands),
            parts[1..].iter().map(|part| shape(part, operands)).collect(),
        ),
        _ => Path::Elsewhere,
    }
}
