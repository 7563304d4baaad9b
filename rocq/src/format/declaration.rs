//! Constants, and the flags that any declaration has.

use plumbago_kernel::{BuiltinType, Global, Primitive, Strategy, Transparency, Waivers};

use super::layout::Layout;
use super::names::KernelName;
use super::proof::ProofReference;
use super::term::Reader;
use super::{choice, flag, hashed_map};
use crate::error::{Failure, Malformed, Stop};
use crate::marshal::{Handle, Parsed, Value};

/// The options that were in force when something was declared.
#[derive(Clone, Copy)]
pub(crate) struct Flags<'s> {
    /// The checks that were switched off.
    pub waivers: Waivers,
    pub(super) definitional_uip: bool,
    strategy: Value<'s>,
}

impl<'s> Flags<'s> {
    pub(super) fn new(flags: Value<'s>, layout: &Layout) -> Parsed<Self> {
        let [guard, positivity, universes, oracle, uip] = layout.flags.read(flags)?;
        let mut waivers = Waivers::default();
        (waivers.guard, waivers.positivity) = (!flag(guard)?, !flag(positivity)?);
        waivers.universes = !flag(universes)?;
        if let Some(field) = layout.cumulative_sprop {
            waivers.strict_cumulativity = flag(field.read(flags)?[0])?;
        }
        let [strategy] = layout.oracle.read(oracle)?;
        Ok(Flags { waivers, definitional_uip: flag(uip)?, strategy })
    }

    /// Identifies the strategy within the store.
    pub fn strategy_key(&self) -> Handle {
        self.strategy.handle()
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Body<'s> {
    Assumed,
    Defined(Value<'s>),
    Opaque(ProofReference<'s>),
    Primitive(Primitive),
    /// It computes by rewrite rules.
    Symbol,
}

#[derive(Clone, Copy)]
pub(crate) struct ConstantView<'s> {
    pub body: Body<'s>,
    pub ty: Value<'s>,
    pub universes: Value<'s>,
    pub flags: Flags<'s>,
}

/// Each version has a prefix of these.
const PRIMITIVES: [Primitive; 61] = {
    use Primitive::*;
    [
        Head0,
        Tail0,
        Add,
        Sub,
        Mul,
        Div,
        Mod,
        Divs,
        Mods,
        Lsr,
        Lsl,
        Asr,
        Land,
        Lor,
        Lxor,
        AddC,
        SubC,
        AddCarryC,
        SubCarryC,
        MulC,
        DivEucl,
        Div21,
        AddMulDiv,
        Eq,
        Lt,
        Le,
        Lts,
        Les,
        Compare,
        Compares,
        FloatOpp,
        FloatAbs,
        FloatEq,
        FloatLt,
        FloatLe,
        FloatCompare,
        FloatEqual,
        Classify,
        FloatAdd,
        FloatSub,
        FloatMul,
        FloatDiv,
        FloatSqrt,
        OfUint63,
        NormfrMantissa,
        Frshiftexp,
        Ldshiftexp,
        NextUp,
        NextDown,
        ArrayMake,
        ArrayGet,
        ArrayDefault,
        ArraySet,
        ArrayCopy,
        ArrayLength,
        StringMake,
        StringLength,
        StringGet,
        StringSub,
        StringCat,
        StringCompare,
    ]
};

pub(super) fn outside_sections(hypotheses: Value) -> Parsed<()> {
    if hypotheses.as_int() == Some(0) {
        Ok(())
    } else {
        Err(Malformed("a declaration outside any section"))
    }
}

impl<'s> ConstantView<'s> {
    pub(super) fn new(constant: Value<'s>, layout: &'static Layout) -> Parsed<Self> {
        let [hypotheses, _, body, ty, _relevance, _code, universes, _inline, flags] =
            constant.fields()?;
        outside_sections(hypotheses)?;
        let [contents] = body.fields()?;
        let body = match body.tag() {
            Some(0) => Body::Assumed,
            Some(1) => Body::Defined(contents),
            Some(2) => Body::Opaque(ProofReference::new(contents, layout)?),
            Some(3) => Body::Primitive(choice(contents, &PRIMITIVES[..layout.primitives])?),
            Some(4) if layout.rewrite_rules => Body::Symbol,
            _ => return Err(Malformed("the body of a constant")),
        };
        Ok(ConstantView { body, ty, universes, flags: Flags::new(flags, layout)? })
    }
}

/// The constants that a module registers as primitive types. They are stored as assumptions.
pub(super) fn builtin_types<'s>(
    registrations: Value<'s>,
    layout: &Layout,
) -> Parsed<Vec<(KernelName<'s>, BuiltinType)>> {
    let actions = registrations.option()?.map(Value::list).transpose()?.unwrap_or_default();
    let types = actions.into_iter().filter(|action| action.tag() == Some(1)).map(|action| {
        let [ty, constant] = action.fields()?;
        Ok((KernelName::user(constant)?, choice(ty, layout.builtin_types)?))
    });
    types.collect()
}

impl Reader<'_> {
    /// The unfolding order of a declaration. Constants that are not in scope are left out.
    pub fn strategy(&mut self, flags: &Flags) -> Result<Strategy, Failure> {
        let mut levels = Vec::new();
        for (constant, level) in hashed_map(flags.strategy)? {
            let level = match level.as_int() {
                Some(_) => choice(level, &[Transparency::Expand, Transparency::Opaque])?,
                None => Transparency::Level(level.fields::<1>()?[0].int()?),
            };
            match self.global(constant) {
                Ok(Global::Constant(constant)) => levels.push((constant, level)),
                Err(failure) if !matches!(*failure.0, Stop::Refused(_)) => return Err(failure),
                _ => {}
            }
        }
        Ok(levels.into_iter().collect())
    }
}
