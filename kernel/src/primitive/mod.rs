//! Primitive integers, floats, strings and arrays: their types, and the types of their operations.

pub(crate) mod array;
pub(crate) mod compute;
pub(crate) mod string;

use std::sync::{Arc, OnceLock};

use crate::syntax::global::{Body, ConstantData, Header};
use crate::{
    Basis, Constant, Environment, Inductive, Kind, Level, LevelContext, Moment, Name, Recursion,
    Sort, Term,
};

/// A type of primitive values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuiltinType {
    /// `int : Set`, integers modulo 2⁶³.
    Int,
    /// `float : Set`, IEEE 754 binary64 with one NaN.
    Float,
    /// `array@{u} : Type@{u} -> Type@{u}`.
    Array,
    /// `string : Set`, sequences of bytes.
    String,
}

pub(crate) struct Builtins([Constant; 4]);

impl Builtins {
    pub fn new() -> Builtins {
        let builtin = |name: &str, variables, ty| {
            let header = Header {
                name: name.into(),
                moment: Moment(0),
                layer: None,
                qualities: Default::default(),
                levels: LevelContext { variables, constraints: Vec::new() },
                uses: Box::default(),
                visible_uses: 0,
                basis: Basis::Checked,
                strict: false,
                realisation: OnceLock::new(),
            };
            let body = Body::BuiltinType;
            let (quality, proofs, height, absent) = Default::default();
            Constant(Arc::new(ConstantData { ty, body, quality, proofs, height, absent, header }))
        };
        let (set, ty) = (Term::sort(Sort::set()), Term::sort(Sort::at(Level::variable(0))));
        let array = builtin("array", 1, Term::product(Name::default(), ty.clone(), ty));
        let [int, float, string] =
            ["int", "float", "string"].map(|own| builtin(own, 0, set.clone()));
        Builtins([int, float, array, string])
    }

    pub fn get(&self, ty: BuiltinType) -> &Constant {
        &self.0[ty as usize]
    }
}

/// The type of an argument or of the result of an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Operand {
    Int,
    Float,
    String,
    /// The type of the elements of an array, one such element, and an array of them.
    Type,
    Element,
    Array,
    /// A type with this many constructors, which have no fields.
    Choice(usize),
    /// A type with two constructors that each hold an integer.
    Carry,
    /// A pair of two integers, or of a float and an integer.
    Ints,
    FloatAndInt,
}

macro_rules! primitives {
    ($($($name:ident)|+ : $($argument:ident)* -> $result:expr;)*) => {
        /// A primitive operation, named as in Coq's `PrimInt63`, `PrimFloat`, `PArray` and `PrimString`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub enum Primitive {
            $($($name,)+)*
        }

        impl Primitive {
            #[inline]
            fn signature(self) -> (&'static [Operand], Operand) {
                use Operand::*;
                match self {
                    $($(Primitive::$name)|+ => (&[$($argument),*], $result),)*
                }
            }
        }
    };
}

primitives! {
    Head0 | Tail0: Int -> Int;
    Add | Sub | Mul | Div | Mod | Divs | Mods: Int Int -> Int;
    Lsr | Lsl | Asr | Land | Lor | Lxor: Int Int -> Int;
    AddC | SubC | AddCarryC | SubCarryC: Int Int -> Carry;
    MulC | DivEucl: Int Int -> Ints;
    Div21: Int Int Int -> Ints;
    AddMulDiv: Int Int Int -> Int;
    Eq | Lt | Le | Lts | Les: Int Int -> Choice(2);
    Compare | Compares: Int Int -> Choice(3);
    FloatOpp | FloatAbs | FloatSqrt | NextUp | NextDown: Float -> Float;
    FloatEq | FloatLt | FloatLe | FloatEqual: Float Float -> Choice(2);
    FloatCompare: Float Float -> Choice(4);
    Classify: Float -> Choice(9);
    FloatAdd | FloatSub | FloatMul | FloatDiv: Float Float -> Float;
    OfUint63: Int -> Float;
    NormfrMantissa: Float -> Int;
    Frshiftexp: Float -> FloatAndInt;
    Ldshiftexp: Float Int -> Float;
    ArrayMake: Type Int Element -> Array;
    ArrayGet: Type Array Int -> Element;
    ArrayDefault: Type Array -> Element;
    ArraySet: Type Array Int Element -> Array;
    ArrayCopy: Type Array -> Array;
    ArrayLength: Type Array -> Int;
    StringMake: Int Int -> String;
    StringLength: String -> Int;
    StringGet: String Int -> Int;
    StringSub: String Int Int -> String;
    StringCat: String String -> String;
    StringCompare: String String -> Choice(3);
}

impl Primitive {
    #[inline]
    pub(crate) fn arity(self) -> usize {
        self.signature().0.len()
    }

    /// The positions of the arguments that must be literals.
    #[inline]
    pub(crate) fn operands(self) -> impl Iterator<Item = usize> {
        let arguments = self.signature().0.iter().enumerate();
        arguments
            .filter(|(_, ty)| !matches!(ty, Operand::Type | Operand::Element))
            .map(|(at, _)| at)
    }
}

/// A primitive, with the inductive type that it returns, if it does.
pub(crate) struct Operation {
    pub primitive: Primitive,
    pub result: Option<Inductive>,
}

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
