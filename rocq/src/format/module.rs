//! Modules, module types and module expressions.

use plumbago_kernel::BuiltinType;

use super::declaration::{BlockView, ConstantView, builtin_types};
use super::names::KernelName;
use crate::error::Malformed;
use crate::marshal::{Parsed, Value};

/// A module or a module type, which may be a functor.
#[derive(Clone, Copy)]
pub(crate) struct ModuleView<'s> {
    pub whole: Value<'s>,
    /// The path by which its own fields mention it.
    pub path: Value<'s>,
    implementation: Value<'s>,
    signature: Value<'s>,
    /// Whether it was given a signature, which then hides its implementation.
    pub sealed: bool,
    pub aliases: Value<'s>,
    registrations: Value<'s>,
}

/// Something under the parameters of a functor, of which there may be none.
pub(crate) struct Parametric<'s, T> {
    /// Each parameter's identity and type.
    pub parameters: Vec<(Value<'s>, ModuleView<'s>)>,
    pub body: T,
}

/// A list of fields.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'s>(Value<'s>);

#[derive(Clone, Copy)]
pub(crate) enum Field<'s> {
    Constant(ConstantView<'s>),
    Block(BlockView<'s>),
    Module(ModuleView<'s>),
    ModuleType(ModuleView<'s>),
}

/// The path of a module, and those of the modules that it is applied to.
pub(crate) struct Application<'s> {
    pub head: Value<'s>,
    pub arguments: Vec<Value<'s>>,
}

pub(crate) enum Implementation<'s> {
    /// There is none: the module is declared, or is a module type.
    Absent,
    /// It is the signature itself.
    Signature,
    Fields(Parametric<'s, Fields<'s>>),
    Expression(Parametric<'s, Application<'s>>),
}

fn parametric<'s, T>(
    mut value: Value<'s>,
    body: impl FnOnce(Value<'s>) -> Parsed<T>,
) -> Parsed<Parametric<'s, T>> {
    let mut parameters = Vec::new();
    while value.tag() == Some(1) {
        let [identity, ty, rest] = value.fields()?;
        parameters.push((identity, ModuleView::new(ty)?));
        value = rest;
    }
    Ok(Parametric { parameters, body: body(value.fields::<1>()?[0])? })
}

fn application(mut expression: Value) -> Parsed<Application> {
    let mut arguments = Vec::new();
    while expression.tag() == Some(1) {
        let [functor, argument] = expression.fields()?;
        arguments.push(argument);
        expression = functor;
    }
    arguments.reverse();
    Ok(Application { head: expression.fields::<1>()?[0], arguments })
}

impl<'s> ModuleView<'s> {
    pub fn new(whole: Value<'s>) -> Parsed<Self> {
        let [path, implementation, signature, written, aliases, registrations] = whole.fields()?;
        let sealed = written.option()?.is_some();
        Ok(ModuleView { whole, path, implementation, signature, sealed, aliases, registrations })
    }

    pub fn is_functor(&self) -> bool {
        self.signature.tag() == Some(1)
    }

    /// Its fields as they are seen from outside, with every application and inclusion expanded.
    pub fn signature(&self) -> Parsed<Parametric<'s, Fields<'s>>> {
        parametric(self.signature, |fields| Ok(Fields(fields)))
    }

    pub fn implementation(&self) -> Parsed<Implementation<'s>> {
        let contents = || self.implementation.fields().map(|[contents]| contents);
        Ok(match (self.implementation.as_int(), self.implementation.tag()) {
            (Some(0), _) => Implementation::Absent,
            (Some(1), _) => Implementation::Signature,
            (_, Some(0)) => Implementation::Expression(parametric(contents()?, application)?),
            (_, Some(1)) => {
                Implementation::Fields(parametric(contents()?, |fields| Ok(Fields(fields)))?)
            }
            _ => return Err(Malformed("the implementation of a module")),
        })
    }

    pub fn builtin_types(&self) -> Parsed<Vec<(KernelName<'s>, BuiltinType)>> {
        builtin_types(self.registrations)
    }
}

impl<'s> Fields<'s> {
    /// Each field with its label, in order.
    pub fn iter(self) -> Parsed<impl Iterator<Item = Parsed<(Value<'s>, Field<'s>)>>> {
        Ok(self.0.list()?.into_iter().map(|labelled| {
            let [label, field] = labelled.fields()?;
            let [contents] = field.fields()?;
            let field = match field.tag() {
                Some(0) => Field::Constant(ConstantView::new(contents)?),
                Some(1) => Field::Block(BlockView::new(contents)?),
                Some(2) => Field::Module(ModuleView::new(contents)?),
                Some(3) => Field::ModuleType(ModuleView::new(contents)?),
                _ => return Err(Malformed("a field of a module")),
            };
            Ok((label, field))
        }))
    }
}
