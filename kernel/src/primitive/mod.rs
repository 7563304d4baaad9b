//! Primitive integers, floats, strings and arrays: their types, and the types of their operations.

pub(crate) mod array;
pub(crate) mod compute;
pub(crate) mod signature;
pub(crate) mod string;

use crate::primitive::signature::{Operand, Primitive};
use crate::syntax::builtin::BuiltinType;
use crate::syntax::global::Operation;
use crate::{Environment, Kind, Level, Name, Recursion, Sort, Term};

impl Operation {
    /// The operation whose result is the inductive type, if any, at the end of `declared`.
    pub fn new(primitive: Primitive, mut declared: &Term) -> Operation {
        while let Kind::Product(_, _, inner) | Kind::App(inner, _) = declared.kind() {
            declared = inner;
        }
        let result = match declared.kind() {
            Kind::Inductive(inductive, _) => Some(inductive.clone()),
            _ => None,
        };
        Operation { primitive, result }
    }

    /// Its universe variables and its type; `None` if its results would not be of that type.
    pub fn ty(&self, environment: &Environment) -> Option<(u32, Term)> {
        let (arguments, result) = self.primitive.signature();
        let [int, float] =
            [BuiltinType::Int, BuiltinType::Float].map(|ty| environment.builtin(ty).term());
        let array = environment.builtin(BuiltinType::Array);
        let array = Term::new(Kind::Constant(array.clone(), array.levels().identity()));
        let (first, second) = (Term::var(1), Term::var(0));
        let ty = |operand, at: usize| match operand {
            Operand::Int => Some(int.clone()),
            Operand::Float => Some(float.clone()),
            Operand::String => Some(environment.builtin(BuiltinType::String).term()),
            Operand::Type => Some(Term::sort(Sort::at(Level::variable(0)))),
            Operand::Element => Some(Term::var(at as u32 - 1)),
            Operand::Array => Some(array.apply([Term::var(at as u32 - 1)])),
            Operand::Choice(count) => self.data(&[], count, &[]),
            Operand::Carry => self.data(&[&int], 2, &[&second]),
            Operand::Ints => self.data(&[&int, &int], 1, &[&first, &first]),
            Operand::FloatAndInt => self.data(&[&float, &int], 1, &[&first, &first]),
        };
        let mut whole = ty(result, arguments.len())?;
        for (at, argument) in arguments.iter().enumerate().rev() {
            whole = Term::product(Name::default(), ty(*argument, at)?, whole);
        }
        Some((arguments.contains(&Operand::Type).into(), whole))
    }

    /// The result type at `parameters`, if it has `count` constructors with fields of these types.
    fn data(&self, parameters: &[&Term], count: usize, fields: &[&Term]) -> Option<Term> {
        let inductive = self.result.as_ref()?;
        let (block, family) = (&inductive.block.0, inductive.family());
        let plain = block.families.len() == 1
            && block.recursion != Recursion::Coinductive
            && (block.arity, block.parameters.len()) == (parameters.len(), parameters.len())
            && family.indices.is_empty()
            && matches!(family.sort, Sort::Type(_))
            && block.constructors.len() == count;
        let mut constructors = block.constructors.iter();
        let fitting = constructors.all(|constructor| {
            constructor.arity == fields.len()
                && constructor.fields.iter().map(|field| &field.ty).eq(fields.iter().copied())
        });
        (plain && fitting).then(|| inductive.term().apply(parameters.iter().copied().cloned()))
    }
}
