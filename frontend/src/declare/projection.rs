//! The projections of a record. Each is a function by cases, so it is shown by name until it can compute.

use plumbago_elaborator::terms::relocate;
use plumbago_elaborator::{Context, Result, Signature};
use plumbago_kernel::{Constant, Inductive, Name, Position, Term};

use super::eliminator::{case, itself, recursive};
use super::inductive::with_parameters;
use crate::command::Field;
use crate::declaration::Role;
use crate::diagnostic;
use crate::document::Document;

/// The projection of the field after those that have the `earlier` ones. A field of a proposition
/// may have none, and then the kernel refuses that of a field whose type mentions it.
fn projection(
    signature: &mut Signature,
    name: Name,
    record: &Inductive,
    earlier: &[Option<Constant>],
) -> Result<Option<Constant>> {
    let (outer, family) = with_parameters(&itself(), record);
    let Some(constructor) = record.constructor(0) else { return Ok(None) };
    let (fields, _) = family.open_fields(&outer, &constructor, &[]);
    let Some(field) = fields.get(Position(outer.len() + earlier.len() as u32)) else {
        return Ok(None);
    };
    let type_at = |_: &Context, value: &[Term]| {
        let projected = |projection: &Option<Constant>| match projection {
            Some(constant) => constant.term().apply(family.parameters.iter().chain(value).cloned()),
            None => Term::free(0),
        };
        relocate(&field.ty, outer.len(), &earlier.iter().map(projected).collect::<Vec<_>>())
    };
    let (whole, value) = outer.assume("record", family.at(&[]));
    let body = case(&whole, &family, &value, type_at, |_, fields| {
        fields.variable(Position(whole.len() + earlier.len() as u32))
    });
    recursive(signature, name, &whole, &type_at(&whole, &[value]), &body)
}

impl Document<'_> {
    pub(super) fn projections(
        &mut self,
        record: &Inductive,
        fields: &[Field],
    ) -> diagnostic::Result<Vec<Option<Constant>>> {
        let mut all = Vec::new();
        for field in fields {
            let next =
                self.generate(field.name.name.as_str(), Role::Projection, |signature, name| {
                    projection(signature, name, record, &all)
                })?;
            all.push(next);
        }
        Ok(all)
    }
}
