//! The commands that declare nothing to the kernel, but change how later text is read or elaborated.

use std::sync::Arc;

use plumbago_elaborator::{Expected, Span};
use plumbago_kernel::Name;

use crate::ast::{Ast, Form};
use crate::command::{Alias, Hitac, Named};
use crate::compile::Compiler;
use crate::diagnostic::Result;
use crate::document::Document;
use crate::notation::{Interpretation, Meaning};
use crate::scope::Addition;
use crate::{Diagnostic, limits};

impl Document<'_> {
    pub(crate) fn order_universes(&mut self, pair: [Named; 2], span: Span) -> Result<()> {
        let pair = pair.map(|named| (named.name.clone(), self.scope.level_named(&named.name)));
        let ordered = self.scope.signature_mut().order_universes(pair, Some(span));
        ordered.map_err(|error| self.scope.explain(&error))
    }

    pub(crate) fn hint(&mut self, priority: u32, statement: &Ast) -> Result<()> {
        let (term, state) = self.closed(statement, &Expected::Anything)?;
        let mut signature = state.signature().clone();
        signature.add_hint(&term, priority).map_err(|error| self.scope.explain(&error))?;
        *self.scope.signature_mut() = signature;
        Ok(())
    }

    fn meaning(&self, parameters: &[Name], written: &Ast) -> Result<Meaning> {
        let refusal = |why: &str| Err(Diagnostic::new("notation.meaning", why).at(written.span()));
        Ok(match written.form() {
            _ if written.size() as usize > limits::PATTERN => {
                return refusal("this meaning is too large; give it a name");
            }
            Form::Hole => Meaning::Hole,
            Form::Reference(reference) => {
                Meaning::Global(self.scope.referred(reference.as_str(), written.span())?)
            }
            Form::Name(ident) => {
                match parameters.iter().position(|parameter| parameter == ident.name()) {
                    Some(at) => Meaning::Operand(at),
                    None => Meaning::Global(self.scope.global(ident.name(), written.span())?),
                }
            }
            Form::App(head, arguments) => Meaning::App(
                std::iter::once(head)
                    .chain(arguments)
                    .map(|part| self.meaning(parameters, part))
                    .collect::<Result<_>>()?,
            ),
            _ => return refusal("a meaning can only apply names, operands and `?`"),
        })
    }

    pub(crate) fn interpretation(
        &mut self,
        description: Name,
        symbol: Name,
        parameters: &[Name],
        body: &Ast,
    ) -> Result<()> {
        let meaning = self.meaning(parameters, body)?;
        self.add(Addition::Interpretation(Arc::new(Interpretation {
            description,
            symbol,
            operands: parameters.len(),
            meaning,
        })))
    }

    /// An alias makes a meaning the preferred one. Numerals follow the name `nat`.
    pub(crate) fn alias(&mut self, alias: &Alias) -> Result<()> {
        match alias {
            Alias::Number => Ok(()),
            Alias::Name(name, reference) => self.add(Addition::Name(
                name.name.clone(),
                self.scope.referred(reference.name.as_str(), reference.span)?,
            )),
            Alias::Symbol(Named { name, span }, description) => {
                let found = self
                    .scope
                    .symbols
                    .of(name.as_str())
                    .iter()
                    .find(|interpretation| interpretation.description == *description)
                    .cloned();
                let unknown = || {
                    Diagnostic::new(
                        "name.unknown",
                        format!("'{name} has no interpretation \"{description}\""),
                    )
                    .at(*span)
                };
                self.add(Addition::Interpretation(found.ok_or_else(unknown)?))
            }
        }
    }

    pub(crate) fn tactics(&mut self, definitions: &[(Named, Hitac)]) -> Result<()> {
        let defining: Vec<&Named> = definitions.iter().map(|(name, _)| name).collect();
        let compiler = Compiler { scope: &self.scope, source: &self.source, defining: &defining };
        let bodies: Vec<_> =
            definitions.iter().map(|(_, body)| compiler.hitac(body)).collect::<Result<_>>()?;
        defining.iter().zip(bodies).try_for_each(|(name, body)| {
            self.add(Addition::Tactic(name.name.clone(), body)).map_err(|error| error.at(name.span))
        })
    }
}
