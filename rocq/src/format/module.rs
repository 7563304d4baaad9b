//! Modules, module types and module expressions.

use plumbago_kernel::BuiltinType;

use super::declaration::{ConstantView, builtin_types};
use super::inductive::BlockView;
use super::layout::Layout;
use super::names::{Aliases, KernelName, Names};
use crate::error::Malformed;
use crate::marshal::{Parsed, Value};

/// A module or a module type, which may be a functor.
#[derive(Clone, Copy)]
pub(crate) struct ModuleView<'s> {
    pub whole: Value<'s>,
    /// The path by which its own fields mention it, if that is stored.
    pub path: Option<Value<'s>>,
    implementation: Value<'s>,
    signature: Value<'s>,
    /// Whether it was given a signature, which then hides its implementation.
    pub sealed: bool,
    aliases: Value<'s>,
    registrations: Value<'s>,
    layout: &'static Layout,
}

/// Something under the parameters of a functor, of which there may be none.
pub(crate) struct Parametric<'s, T> {
    /// Each parameter's identity and type.
    pub parameters: Vec<(Value<'s>, ModuleView<'s>)>,
    pub body: T,
}

/// A list of fields.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'s>(Value<'s>, &'static Layout);

#[derive(Clone, Copy)]
pub(crate) enum Field<'s> {
    Constant(ConstantView<'s>),
    Block(BlockView<'s>),
    Module(ModuleView<'s>),
    ModuleType(ModuleView<'s>),
    RewriteRules,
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
    /// Other fields, with the module as they see it.
    Fields(Parametric<'s, Fields<'s>>, ModuleView<'s>),
    Expression(Parametric<'s, Application<'s>>),
}

/// The parameters that `value` binds, and what stands under them.
fn parametric<'s>(
    mut value: Value<'s>,
    layout: &'static Layout,
) -> Parsed<Parametric<'s, Value<'s>>> {
    let mut parameters = Vec::new();
    while value.tag() == Some(1) {
        let [identity, ty, rest] = value.fields()?;
        parameters.push((identity, ModuleView::new(ty, layout)?));
        value = rest;
    }
    Ok(Parametric { parameters, body: value.fields::<1>()?[0] })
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
    pub fn new(whole: Value<'s>, layout: &'static Layout) -> Parsed<Self> {
        let [mut implementation, signature, written, aliases, registrations] =
            layout.module.read(whole)?;
        if layout.boxed_implementation && implementation.as_int() != Some(0) {
            [implementation] = implementation.fields()?;
        }
        let path =
            layout.module_path.map(|field| field.read(whole)).transpose()?.map(|[path]| path);
        let sealed = written.option()?.is_some();
        Ok(ModuleView {
            whole,
            path,
            implementation,
            signature,
            sealed,
            aliases,
            registrations,
            layout,
        })
    }

    pub fn is_functor(&self) -> bool {
        self.signature.tag() == Some(1)
    }

    /// Its fields as they are seen from outside, with every application and inclusion expanded.
    pub fn signature(&self) -> Parsed<Parametric<'s, Fields<'s>>> {
        let Parametric { parameters, body } = parametric(self.signature, self.layout)?;
        Ok(Parametric { parameters, body: Fields(body, self.layout) })
    }

    pub fn implementation(&self) -> Parsed<Implementation<'s>> {
        match (self.implementation.as_int(), self.implementation.tag()) {
            (Some(0), _) => Ok(Implementation::Absent),
            (Some(1), _) => Ok(Implementation::Signature),
            (_, Some(0)) => self.expression().map(Implementation::Expression),
            (_, Some(1)) => self.hidden_fields(),
            _ => Err(Malformed("the implementation of a module")),
        }
    }

    fn expression(&self) -> Parsed<Parametric<'s, Application<'s>>> {
        let [mut expression] = self.implementation.fields()?;
        if self.layout.repeats_parameters {
            let Parametric { parameters, body } = parametric(expression, self.layout)?;
            return Ok(Parametric { parameters, body: application(body)? });
        }
        let (mut declared, mut parameters) = (self.signature()?.parameters.into_iter(), Vec::new());
        while expression.tag() == Some(1) {
            parameters.push(declared.next().ok_or(Malformed("a functor with its parameters"))?);
            [expression] = expression.fields()?;
        }
        Ok(Parametric { parameters, body: application(expression.fields::<1>()?[0])? })
    }

    fn hidden_fields(&self) -> Parsed<Implementation<'s>> {
        let [aliases, fields] = match self.layout.hidden_aliases {
            true => self.implementation.fields()?,
            false => [self.aliases, self.implementation.fields::<1>()?[0]],
        };
        let Parametric { parameters, body } = match self.layout.repeats_parameters {
            true => parametric(fields, self.layout)?,
            false => Parametric { parameters: self.signature()?.parameters, body: fields },
        };
        let fields = Parametric { parameters, body: Fields(body, self.layout) };
        Ok(Implementation::Fields(fields, ModuleView { aliases, ..*self }))
    }

    pub fn aliases(&self, names: &mut Names) -> Parsed<Aliases> {
        names.aliases(self.aliases, self.layout)
    }

    pub fn builtin_types(&self) -> Parsed<Vec<(KernelName<'s>, BuiltinType)>> {
        builtin_types(self.registrations, self.layout)
    }
}

impl<'s> Fields<'s> {
    /// Each field with its label, in order.
    pub fn iter(self) -> Parsed<impl Iterator<Item = Parsed<(Value<'s>, Field<'s>)>>> {
        let Fields(list, layout) = self;
        Ok(list.list()?.into_iter().map(move |labelled| {
            let [label, field] = labelled.fields()?;
            let [contents] = field.fields()?;
            let field = match (field.tag(), layout.rewrite_rules) {
                (Some(0), _) => Field::Constant(ConstantView::new(contents, layout)?),
                (Some(1), _) => Field::Block(BlockView::new(contents, layout)?),
                (Some(2), true) => Field::RewriteRules,
                (Some(2), false) | (Some(3), true) => {
                    Field::Module(ModuleView::new(contents, layout)?)
                }
                (Some(3), false) | (Some(4), true) => {
                    Field::ModuleType(ModuleView::new(contents, layout)?)
                }
                _ => return Err(Malformed("a field of a module")),
            };
            Ok((label, field))
        }))
    }
}
