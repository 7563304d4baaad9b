//! The primitive operations, and the types of their arguments and results.

/// The type of an argument or of the result of an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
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
            pub(super) fn signature(self) -> (&'static [Operand], Operand) {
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
