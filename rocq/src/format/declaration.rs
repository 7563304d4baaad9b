//! Constants and inductive blocks.

use plumbago_kernel::{
    Block, BlockSpec, BuiltinType, ConstructorSpec, FamilySpec, Global, Kind, Name, Primitive,
    Recursion, Strategy, Term, Transparency, Variance, Waivers,
};

use super::names::KernelName;
use super::proof::ProofReference;
use super::term::Reader;
use super::{choice, flag, hashed_map};
use crate::error::{Failure, Malformed, Stop};
use crate::marshal::{Handle, Parsed, Value};
use crate::path::Path;

/// The options that were in force when something was declared.
#[derive(Clone, Copy)]
pub(crate) struct Flags<'s> {
    /// The checks that were switched off.
    pub waivers: Waivers,
    definitional_uip: bool,
    strategy: Value<'s>,
}

impl<'s> Flags<'s> {
    fn new(flags: Value<'s>) -> Parsed<Self> {
        let [guard, positivity, universes, oracle, .., cumulative, uip] = flags.fields::<12>()?;
        let mut waivers = Waivers::default();
        (waivers.guard, waivers.positivity) = (!flag(guard)?, !flag(positivity)?);
        (waivers.universes, waivers.strict_cumulativity) = (!flag(universes)?, flag(cumulative)?);
        Ok(Flags { waivers, definitional_uip: flag(uip)?, strategy: oracle.fields::<4>()?[1] })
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
}

#[derive(Clone, Copy)]
pub(crate) struct ConstantView<'s> {
    pub body: Body<'s>,
    pub ty: Value<'s>,
    pub universes: Value<'s>,
    pub flags: Flags<'s>,
}

const PRIMITIVES: [Primitive; 55] = {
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
    ]
};

fn outside_sections(hypotheses: Value) -> Parsed<()> {
    hypotheses.as_int().map(drop).ok_or(Malformed("a declaration outside any section"))
}

impl<'s> ConstantView<'s> {
    pub(super) fn new(constant: Value<'s>) -> Parsed<Self> {
        let [hypotheses, _, body, ty, _relevance, _code, universes, _inline, flags] =
            constant.fields()?;
        outside_sections(hypotheses)?;
        let [contents] = body.fields()?;
        let body = match body.tag() {
            Some(0) => Body::Assumed,
            Some(1) => Body::Defined(contents),
            Some(2) => Body::Opaque(ProofReference::new(contents)?),
            Some(3) => Body::Primitive(choice(contents, &PRIMITIVES)?),
            _ => return Err(Malformed("the body of a constant")),
        };
        Ok(ConstantView { body, ty, universes, flags: Flags::new(flags)? })
    }
}

/// The constants that a module registers as primitive types. They are stored as assumptions.
pub(super) fn builtin_types(registrations: Value) -> Parsed<Vec<(KernelName, BuiltinType)>> {
    let actions = registrations.option()?.map(Value::list).transpose()?.unwrap_or_default();
    let types = actions.into_iter().filter(|action| action.tag() == Some(1)).map(|action| {
        let [ty, constant] = action.fields()?;
        let all = [BuiltinType::Int, BuiltinType::Float, BuiltinType::Array];
        Ok((KernelName::user(constant)?, choice(ty, &all)?))
    });
    types.collect()
}

#[derive(Clone, Copy)]
pub(crate) struct BlockView<'s> {
    fields: [Value<'s>; 15],
    pub flags: Flags<'s>,
}

/// What a file says of one inductive type that follows from its declaration.
pub(crate) struct Claims {
    /// Its type as it was written, unless it is template polymorphic.
    pub ty: Option<Term>,
    /// The types of its constructors as they were written.
    pub constructors: Vec<Term>,
}

impl<'s> BlockView<'s> {
    pub(super) fn new(block: Value<'s>) -> Parsed<Self> {
        let fields = block.fields::<15>()?;
        outside_sections(fields[4])?;
        Ok(BlockView { fields, flags: Flags::new(fields[14])? })
    }

    fn types(&self) -> Parsed<Vec<[Value<'s>; 16]>> {
        self.fields[0].items()?.map(Value::fields).collect()
    }

    /// Whether the file says of some type that it eliminates into more sorts than in `block`.
    pub fn eliminates_more(&self, block: &Block) -> Parsed<bool> {
        self.types()?.iter().enumerate().try_fold(false, |more, (index, fields)| {
            let squashed = block.inductive(index).is_some_and(|own| !own.eliminates_anywhere());
            Ok(more || squashed && choice(fields[7], &[false, false, false, true])?)
        })
    }

    /// The block that Coq takes this one to be, as the root of its recursion tree names it.
    pub fn canonical(&self) -> Parsed<KernelName<'s>> {
        let mut tree = self.types()?.first().ok_or(Malformed("a block with a type"))?[11];
        if tree.tag() == Some(2) {
            tree = tree.fields::<2>()?[1].items()?.next().ok_or(Malformed("a recursion tree"))?;
        }
        let [inductive] = tree.fields::<2>()?[0].fields()?;
        KernelName::canonical(inductive.fields::<2>()?[0])
    }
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

    /// The block `label` of `module`. The names of its members begin with `prefix`.
    pub fn block(
        &mut self,
        view: &BlockView,
        module: &Path,
        label: &Name,
        prefix: &str,
    ) -> Result<BlockSpec, Failure> {
        let [
            _,
            record,
            recursion,
            _,
            _,
            _,
            arity,
            _,
            parameters,
            universes,
            template,
            variance,
            ..,
        ] = view.fields;
        self.own_block = Some((module.clone(), label.clone()));
        let mut spec = BlockSpec::new(self.telescope(parameters, 0)?, Vec::new());
        let named = |name: Value| Ok::<Name, Malformed>(format!("{prefix}.{}", name.str()?).into());
        let (outer, arity) = (spec.parameters.len(), arity.index()? as usize);
        for [name, context, ty, constructor_names, .., normal_types, _, _, _, _, _, _, _] in
            view.types()?
        {
            let mut constructors = Vec::new();
            for (name, normal) in constructor_names.items()?.zip(normal_types.items()?) {
                let [fields, result] = normal.fields()?;
                let indices = match self.term(result)?.kind() {
                    Kind::App(_, arguments) => arguments.iter().skip(arity).cloned().collect(),
                    _ => Vec::new(),
                };
                constructors.push(ConstructorSpec {
                    name: named(name)?,
                    fields: self.telescope(fields, outer)?,
                    indices,
                });
            }
            let sort = ty.fields::<1>()?[0].items()?.next_back().ok_or(Malformed("a sort"))?;
            let (indices, sort) = (self.telescope(context, outer)?, self.levels().sort(sort)?);
            spec.families.push(FamilySpec { name: named(name)?, indices, sort, constructors });
        }
        spec.name = format!("{prefix}.{label}").into();
        spec.recursion =
            choice(recursion, &[Recursion::Inductive, Recursion::Coinductive, Recursion::None])?;
        spec.levels = self.levels().context(universes)?;
        if let Some(variance) = variance.option()? {
            let all = [Variance::Irrelevant, Variance::Covariant, Variance::Invariant];
            spec.variance =
                Some(variance.items()?.map(|one| choice(one, &all)).collect::<Parsed<_>>()?);
        }
        if let Some(template) = template.option()? {
            for level in template.fields::<2>()?[0].list()? {
                spec.template
                    .push(level.option()?.map(|level| self.levels().level(level)).transpose()?);
            }
        }
        spec.primitive_record = record.as_int().is_none();
        spec.definitional_uip = view.flags.definitional_uip;
        Ok(spec)
    }

    /// What the file claims of each type of a block that is in scope.
    pub fn claims(&mut self, view: &BlockView) -> Result<Vec<Claims>, Failure> {
        let claims = view.types()?.into_iter().map(|[_, _, ty, _, constructors, ..]| {
            let written =
                (ty.tag() == Some(0)).then(|| ty.fields::<1>()?[0].fields::<2>()).transpose()?;
            Ok(Claims {
                ty: written.map(|[ty, _]| self.term(ty)).transpose()?,
                constructors: constructors
                    .items()?
                    .map(|ty| self.term(ty))
                    .collect::<Result<_, _>>()?,
            })
        });
        claims.collect()
    }
}
