//! The type of a term that is already elaborated. Nothing is checked again.

use plumbago_kernel::{
    BuiltinType, Instance, Kind, Level, LevelContext, Name, Projection, Rule, Sort, Term,
};

use crate::engine::Engine;
use crate::family::{Family, block_types, opened};
use crate::terms::{Memo, Occurrence, Terms, at_instance, instantiate, instantiate_reducing};
use crate::universes::successor;
use crate::{Context, Fault, Result, State, Unfold};

/// The type of a partial application, with the substitution of its arguments delayed. After `f a`
/// with `f : ∀ x, B`, it holds `B` and `[a]`; so `n` arguments cost one substitution and not `n`.
#[derive(Clone)]
pub(crate) struct ResidualType {
    ty: Term,
    values: Terms,
    /// Whether β-redexes are reduced as they go in. They are in an inferred type, not in a goal.
    reducing: bool,
}

impl From<Term> for ResidualType {
    fn from(ty: Term) -> ResidualType {
        ResidualType { ty, values: Terms::new(), reducing: true }
    }
}

impl ResidualType {
    pub fn as_written(ty: Term) -> ResidualType {
        ResidualType { reducing: false, ..ty.into() }
    }

    fn substituted(&self, term: &Term) -> Term {
        if self.reducing {
            instantiate_reducing(term, &self.values)
        } else {
            instantiate(term, &self.values)
        }
    }

    pub fn term(&self) -> Term {
        self.substituted(&self.ty)
    }

    /// Whether it is written as a product.
    pub fn is_product(&self) -> bool {
        matches!(self.ty.kind(), Kind::Product(..))
    }

    /// Its first binder, if it reduces to a product. Otherwise it is left as it is.
    pub fn binder(
        &mut self,
        state: &State,
        context: &Context,
        unfold: Unfold,
    ) -> Result<Option<(Name, Term)>> {
        if !self.is_product() {
            (self.ty, self.values) = (self.term(), Terms::new());
            let reduced = state.whnf(context, &self.ty, unfold)?;
            if matches!(reduced.kind(), Kind::Product(..)) {
                self.ty = reduced;
            }
        }
        let Kind::Product(name, domain, _) = self.ty.kind() else { return Ok(None) };
        Ok(Some((name.clone(), self.substituted(domain))))
    }

    /// Gives the first binder its value.
    pub fn push_argument(&mut self, value: Term) {
        if let Kind::Product(_, _, codomain) = self.ty.kind() {
            self.ty = codomain.clone();
            self.values.push(value);
        }
    }
}

impl Engine {
    pub fn type_of(&mut self, context: &Context, term: &Term) -> Result<Term> {
        self.typed(context, term, &mut Memo::default())
    }

    /// The type of `head`, ready to take arguments.
    pub fn function_type(&mut self, context: &Context, head: &Term) -> Result<ResidualType> {
        let Kind::Constructor(constructor, instance) = head.kind() else {
            return Ok(self.type_of(context, head)?.into());
        };
        Ok(ResidualType {
            ty: at_instance(constructor.ty(), instance),
            values: block_types(&constructor.inductive(), instance),
            reducing: true,
        })
    }

    /// A node that is met again has the same free variables, so it has the same type.
    fn typed(&mut self, context: &Context, term: &Term, memo: &mut Memo<Term>) -> Result<Term> {
        Ok(match term.kind() {
            Kind::Free(at) => {
                context.get(*at).ok_or(Fault::Kernel(Rule::UnboundVariable))?.ty.clone()
            }
            Kind::Sort(sort) => Term::sort(successor(sort)),
            Kind::Constant(constant, instance) => at_instance(constant.ty(), instance),
            Kind::Inductive(inductive, instance) => at_instance(inductive.ty(), instance),
            Kind::Constructor(..) => self.function_type(context, term)?.term(),
            Kind::Cast(_, ty, _) => ty.clone(),
            Kind::Int(_) => self.builtin(BuiltinType::Int, &[]),
            Kind::String(_) => self.builtin(BuiltinType::String, &[]),
            Kind::Float(_) => self.builtin(BuiltinType::Float, &[]),
            Kind::Array(array) => {
                self.builtin(BuiltinType::Array, &[array.level]).apply([array.element_type.clone()])
            }
            Kind::Fix(fix) => {
                fix.functions.get(fix.selected).ok_or(Fault::Kernel(Rule::FixShape))?.ty.clone()
            }
            _ => match memo.get(term, 0) {
                Some(ty) => ty,
                None => {
                    let ty = self.nested(|engine| engine.compound_type(context, term, memo))?;
                    memo.insert(term, 0, &ty);
                    ty
                }
            },
        })
    }

    pub fn builtin(&self, ty: BuiltinType, levels: &[Level]) -> Term {
        let constant = self.state.signature.environment().builtin(ty).clone();
        Term::new(Kind::Constant(constant, levels.iter().copied().collect()))
    }

    fn compound_type(
        &mut self,
        context: &Context,
        term: &Term,
        memo: &mut Memo<Term>,
    ) -> Result<Term> {
        let exposed = self.state.instantiate_head(term);
        if exposed.address() != term.address() {
            return self.typed(context, &exposed, memo);
        }
        match term.kind() {
            Kind::App(head, arguments) => {
                let mut ty = self.function_type(context, head)?;
                for argument in arguments {
                    if !ty.is_product() && ty.binder(&self.state, context, Unfold::All)?.is_none() {
                        return Err(self
                            .error(Fault::Kernel(Rule::NotAFunction), context)
                            .with("term", term));
                    }
                    ty.push_argument(argument.clone());
                }
                Ok(ty.term())
            }
            Kind::Lambda(..) => {
                let (mut inner, mut body) = (context.clone(), term);
                while let Kind::Lambda(name, domain, rest) = body.kind() {
                    (inner, body) =
                        (inner.assume(name.clone(), opened(domain, context, &inner)).0, rest);
                }
                let ty = self.typed(&inner, &opened(body, context, &inner), memo)?;
                Ok(inner.products(context.len(), &ty))
            }
            Kind::Product(name, domain, codomain) => {
                let (inner, variable) = context.assume(name.clone(), domain.clone());
                let to = self.typed(&inner, &instantiate(codomain, &[variable]), memo)?;
                let to = self.as_sort(&inner, &to)?.ok_or(Fault::Kernel(Rule::NotAType))?;
                if !matches!(to.kind(), Kind::Sort(Sort::Type(_) | Sort::CProp(_))) {
                    return Ok(to);
                }
                let from = self.typed(context, domain, memo)?;
                Ok(self.product_sort(&self.state.whnf(context, &from, Unfold::All)?, &to))
            }
            Kind::Let(_, _, value, body) => {
                self.typed(context, &instantiate(body, std::slice::from_ref(value)), memo)
            }
            Kind::Match(case) => {
                let indices = if case.inductive.indices().is_empty() {
                    Vec::new()
                } else {
                    let ty = self.typed(context, &case.scrutinee, memo)?;
                    let ty = self.state.whnf(context, &ty, Unfold::All)?;
                    Family::of(&ty).ok_or(Fault::Kernel(Rule::Scrutinee))?.1.to_vec()
                };
                let motive = Family::matched_by(case).motive(context, case);
                Ok(crate::terms::beta(&motive, &[indices, vec![case.scrutinee.clone()]].concat()))
            }
            Kind::Project(projection, record) => {
                let ty = self.typed(context, record, memo)?;
                self.field_type(context, projection, record, &ty)
            }
            _ => {
                let meta = Occurrence::of(term).ok_or(Fault::Kernel(Rule::UnboundVariable))?;
                Ok(meta.apply_to(&self.state.meta_type(meta.id).ok_or(Fault::Kernel(Rule::Hole))?))
            }
        }
    }

    /// The sort of a product from those of its domain and codomain; the latter if one is a
    /// metavariable.
    pub fn product_sort(&self, from: &Term, to: &Term) -> Term {
        let impredicative_set = self.state.signature.environment().theory().impredicative_set;
        match (from.kind(), to.kind()) {
            (Kind::Sort(from), Kind::Sort(sort @ (Sort::Type(_) | Sort::CProp(_))))
                if from != sort && !(impredicative_set && *sort == Sort::set()) =>
            {
                Term::sort(Sort::greatest(from.parts().chain(sort.parts())).like(sort))
            }
            _ => to.clone(),
        }
    }

    /// The type of a field of `record`, which has the type `ty`.
    pub fn field_type(
        &mut self,
        context: &Context,
        projection: &Projection,
        record: &Term,
        ty: &Term,
    ) -> Result<Term> {
        let ty = self.state.whnf(context, ty, Unfold::All)?;
        let record_family = Family::of(&ty).map(|(family, _)| family);
        let record_family = record_family.filter(|family| {
            family.inductive.projection(projection.rank()).as_ref() == Some(projection)
        });
        let Some((family, constructor)) =
            record_family.and_then(|family| Some((family.clone(), family.constructors().next()?)))
        else {
            return Err(self
                .error(Fault::Kernel(Rule::Projection), context)
                .with("term", record)
                .with("its type", &ty));
        };
        let (inner, _) = family.open_fields(context, &constructor, &[]);
        let mut ty = ResidualType::from(inner.products(context.len(), &ty));
        for earlier in (0..projection.rank()).map_while(|rank| family.inductive.projection(rank)) {
            ty.binder(&self.state, context, Unfold::Nothing)?;
            ty.push_argument(Term::new(Kind::Project(earlier, record.clone())));
        }
        Ok(ty
            .binder(&self.state, context, Unfold::Nothing)?
            .ok_or(Fault::Kernel(Rule::Projection))?
            .1)
    }

    /// Gives a new metavariable to each binder of `ty`, but for the last `spared`. Returns them,
    /// and what is left.
    pub fn saturate(
        &mut self,
        context: &Context,
        ty: &Term,
        unfold: Unfold,
        unsaturated: usize,
    ) -> Result<(Vec<Term>, Term)> {
        let mut ty = ResidualType::from(ty.clone());
        let wanted = if unsaturated == 0 {
            usize::MAX
        } else {
            leading_products(&ty.ty).saturating_sub(unsaturated)
        };
        let mut metas = Vec::new();
        while metas.len() < wanted
            && let Some((_, domain)) = ty.binder(&self.state, context, unfold)?
        {
            metas.push(self.state.fresh_meta(
                context,
                Some(domain),
                crate::state::MetaKind::Term,
                self.span,
            ));
            ty.push_argument(metas[metas.len() - 1].clone());
        }
        Ok((metas, self.state.whnf(context, &ty.term(), unfold)?))
    }
}

/// How many products `ty` is written with.
pub fn leading_products(ty: &Term) -> usize {
    let (mut ty, mut count) = (ty, 0);
    while let Kind::Product(_, _, codomain) = ty.kind() {
        (ty, count) = (codomain, count + 1);
    }
    count
}

impl State {
    /// The type of an elaborated term.
    pub fn type_of(&mut self, context: &Context, term: &Term) -> Result<Term> {
        self.transact(|engine| engine.type_of(context, term))
    }

    /// Fresh levels for the universe variables of a polymorphic declaration.
    pub fn fresh_instance(&mut self, levels: &LevelContext) -> Result<Instance> {
        self.signature.fresh_instance(levels, None)
    }

    /// The sort of the type `ty`, as one that can be written; `None` if that is not known yet.
    pub fn sort_of(&mut self, context: &Context, ty: &Term) -> Result<Option<Sort>> {
        let kind = self.type_of(context, ty)?;
        let kind = self.whnf(context, &kind, Unfold::All)?;
        let Kind::Sort(sort) = kind.kind() else { return Ok(None) };
        self.signature.round_up(sort, None).map(Some)
    }

    /// Gives a new metavariable to each binder that `ty` has when reduced. Returns them, and the
    /// weak head normal form of what is left.
    pub fn saturate(
        &mut self,
        context: &Context,
        ty: &Term,
        unfold: Unfold,
    ) -> Result<(Vec<Term>, Term)> {
        self.transact(|engine| engine.saturate(context, ty, unfold, 0))
    }
}
