//! Inductive and coinductive types and records, and what is generated for them.

use plumbago_elaborator::terms::instantiate;
use plumbago_elaborator::{Context, Expected, Expr, Family, FamilyExpr, Signature, State};
use plumbago_kernel::{
    Block, Constant, Constraint, Inductive, Kind, Name, Order, Recursion, Sort, Term,
};

use crate::command::{self, Contents, Named, Types};
use crate::declaration::{Form, Role};
use crate::diagnostic::Result;
use crate::document::{Document, distinct};
use crate::resolve::{Resolver, cprop};
use crate::{Declaration, Verdict, names};

/// A sort that principles are generated for.
#[derive(Clone)]
pub(super) struct Target {
    /// How their names end: `ind`, `rect_Type0`, or `rect` for a floating one.
    pub suffix: String,
    /// There is none for a floating one.
    pub sort: Option<Sort>,
    pub is_top: bool,
}

impl Target {
    pub fn suits(&self, inductive: &Inductive) -> bool {
        self.sort
            .as_ref()
            .map_or(inductive.eliminates_anywhere(), |sort| inductive.eliminates_into(sort))
    }
}

/// `context` with the parameters of `inductive`, and the family at them.
pub(super) fn with_parameters(context: &Context, inductive: &Inductive) -> (Context, Family) {
    with_other_parameters(
        context,
        Family {
            inductive: inductive.clone(),
            instance: Default::default(),
            parameters: Vec::new(),
        },
    )
}

/// The same for the parameters that `family` has yet to be given.
pub(super) fn with_other_parameters(context: &Context, mut family: Family) -> (Context, Family) {
    let (mut inner, block) = (context.clone(), family.inductive.block().clone());
    for entry in &block.parameters()[family.parameters.len()..] {
        let variable;
        (inner, variable) =
            inner.assume(entry.name.clone(), instantiate(&entry.ty, &family.parameters));
        family.parameters.push(variable);
    }
    (inner, family)
}

/// `sort` as a term, or else a new floating `Type`.
pub(super) fn sort_term(
    signature: &mut Signature,
    sort: Option<&Sort>,
) -> plumbago_elaborator::Result<Term> {
    if let Some(sort) = sort {
        return Ok(Term::sort(sort.clone()));
    }
    let mut state = State::new(signature.clone());
    let found =
        state.elaborate(&Context::default(), &Expr::floating_type(), &Expected::Anything)?;
    *signature = state.signature().clone();
    Ok(found.term)
}

fn constructors(family: &command::Family) -> Vec<Named> {
    match &family.contents {
        Contents::Constructors(all) => all.iter().map(|(name, _)| name.clone()).collect(),
        Contents::Fields(_) => {
            vec![Named { name: format!("mk_{}", family.name.name).into(), span: family.name.span }]
        }
    }
}

impl Document<'_> {
    fn family(
        &self,
        types: &Types,
        family: &command::Family,
        resolver: &mut Resolver,
    ) -> Result<Vec<(Name, Expr)>> {
        let written = match &family.contents {
            Contents::Constructors(all) => {
                all.iter().map(|(_, ty)| resolver.expr(ty)).collect::<Result<_>>()?
            }
            Contents::Fields(fields) => {
                let parameters = (1..).take(types.parameters.len()).map(|at| Term::free(at).into());
                let (record, mut domains) =
                    (Expr::from(Term::free(0)).apply(parameters), Vec::new());
                for field in fields {
                    domains.push((&field.name.name, resolver.expr(&field.ty)?));
                    resolver.bind(&field.name.name);
                }
                vec![
                    domains
                        .into_iter()
                        .rfold(record, |rest, (name, ty)| Expr::product(name.clone(), ty, rest))
                        .at(family.name.span),
                ]
            }
        };
        Ok(constructors(family)
            .iter()
            .map(|constructor| self.full(&constructor.name))
            .zip(written)
            .collect())
    }

    pub(crate) fn inductive(&mut self, types: &Types) -> Result<()> {
        let fields = |family: &command::Family| match &family.contents {
            Contents::Fields(fields) => fields.iter().map(|field| field.name.clone()).collect(),
            Contents::Constructors(_) => Vec::new(),
        };
        self.vacant_types(types.families.iter().map(|family| &family.name))?;
        types.families.iter().try_for_each(|family| distinct(&constructors(family), |_| None))?;
        self.vacant(&fields(&types.families[0]))?;
        let (mut resolver, span, mut parameters) =
            (Resolver::new(&self.scope), types.families[0].name.span, Vec::new());
        for binding in &types.parameters {
            parameters.push((binding.ident.name().clone(), resolver.domain(binding, span)?));
            resolver.bind(binding.ident.name());
        }
        let arities: Vec<Expr> = types
            .families
            .iter()
            .map(|family| resolver.expr(&family.arity))
            .collect::<Result<_>>()?;
        types.families.iter().for_each(|family| resolver.bind(&family.name.name));
        let family = |(written, arity): (&command::Family, Expr)| {
            Ok(FamilyExpr {
                name: written.name.name.clone(),
                arity,
                constructors: self.family(types, written, &mut resolver)?,
            })
        };
        let families: Vec<FamilyExpr> =
            types.families.iter().zip(arities).map(family).collect::<Result<_>>()?;

        let (mut state, explain) =
            (State::new(self.scope.signature.clone()), |error| self.scope.explain(&error).at(span));
        let mut elaborated =
            state.elaborate_block(&parameters, &families, types.recursion).map_err(explain)?;
        elaborated
            .spec
            .families
            .iter_mut()
            .for_each(|family| family.name = self.full(&family.name));
        elaborated.spec.name = elaborated.spec.families[0].name.clone();
        let block = state.signature().inductive(&elaborated.spec).map_err(explain)?;
        *self.scope.signature_mut() = state.signature().clone();

        let members: Vec<Inductive> = (0..).map_while(|rank| block.inductive(rank)).collect();
        for ((inductive, family), written) in
            members.iter().zip(&types.families).zip(elaborated.written)
        {
            self.declare_family(inductive, family, written)?;
        }
        self.generate_all(&members, &types.families[0])
    }

    /// Brings into scope a block that a reader has declared, and generates its principles.
    pub(crate) fn adopt_block(&mut self, block: &Block) -> Result<()> {
        let members: Vec<Inductive> = (0..).map_while(|rank| block.inductive(rank)).collect();
        let types: Vec<Term> = (0..members.len() as u32).map(Term::free).collect();
        for inductive in &members {
            let (name, term) = (inductive.name().clone(), inductive.term());
            self.publish(names::short(&name), None, &term, true)?;
            let mut written = Vec::new();
            for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
                self.introduce(names::short(constructor.name()), &constructor.term(), true)?;
                written.push(instantiate(constructor.ty(), &types));
            }
            let written = Some((inductive.ty().clone(), written));
            let form = Form { keyword: "inductive", written, ..Form::default() };
            self.report(Declaration::new(name, Verdict::Accepted, Some(term), form));
        }
        self.eliminators(&members)?;
        self.inversions_and_discriminators(&members)
    }

    fn inversions_and_discriminators(&mut self, members: &[Inductive]) -> Result<()> {
        members.iter().try_for_each(|member| self.inversions(member))?;
        for heterogeneous in [false, true] {
            members
                .iter()
                .try_for_each(|member| self.discriminate(member, heterogeneous).map(drop))?;
        }
        Ok(())
    }

    fn declare_family(
        &mut self,
        inductive: &Inductive,
        family: &command::Family,
        written: (Term, Vec<Term>),
    ) -> Result<()> {
        self.publish(family.name.name.as_str(), Some(family.name.span), &inductive.term(), true)?;
        for (name, constructor) in
            constructors(family).iter().zip((0..).map_while(|rank| inductive.constructor(rank)))
        {
            self.introduce(name.name.as_str(), &constructor.term(), true)?;
        }
        let (keyword, fields) = match &family.contents {
            Contents::Fields(fields) => (
                "record",
                Some(
                    fields
                        .iter()
                        .map(|field| (field.name.name.clone(), field.coercion.is_some()))
                        .collect(),
                ),
            ),
            _ if inductive.block().recursion() == Recursion::Coinductive => ("coinductive", None),
            _ => ("inductive", None),
        };
        let form = Form { keyword, fields, written: Some(written), ..Form::default() };
        self.report(Declaration::new(
            inductive.name().clone(),
            Verdict::Accepted,
            Some(inductive.term()),
            form,
        ));
        Ok(())
    }

    fn generate_all(&mut self, members: &[Inductive], first: &command::Family) -> Result<()> {
        let fields = if let Contents::Fields(fields) = &first.contents { &fields[..] } else { &[] };
        self.eliminators(members)?;
        let projections = self.projections(&members[0], fields)?;
        self.inversions_and_discriminators(members)?;
        for (field, projection) in fields.iter().zip(projections) {
            if let (Some(arity), Some(projection)) = (field.coercion, projection) {
                self.field_coercion(
                    &field.name,
                    &projection,
                    members[0].block().parameters().len(),
                    arity,
                )?;
            }
        }
        if let [only] = members
            && first.name.name.as_str() == "jmeq"
            && (only.block().parameters().len(), only.indices().len()) == (2, 2)
            && only.constructor(0).is_some_and(|constructor| {
                constructor.fields().is_empty() && only.constructor(1).is_none()
            })
        {
            self.scope.signature_mut().set_heterogeneous_equality(only.clone());
        }
        Ok(())
    }

    /// `Prop`, then each named `Type`, then each `CProp`; or `Prop` and a floating `Type` if none is named.
    pub(super) fn targets(&self) -> Vec<Target> {
        let (signature, mut all) = (
            &self.scope.signature,
            vec![Target { suffix: "ind".into(), sort: Some(Sort::Prop), is_top: false }],
        );
        let below = |lower, upper| {
            signature.checker().environment().entails(Constraint(lower, Order::Less, upper))
        };
        for (family, sort) in [("Type", (|same| same) as fn(Sort) -> Sort), ("CProp", cprop)] {
            all.extend(signature.universes().iter().map(|(name, level)| Target {
                suffix: format!("rect_{family}{name}"),
                sort: Some(sort(Sort::at(*level))),
                is_top: signature.universes().iter().all(|(_, other)| !below(*level, *other)),
            }));
        }
        all.extend((all.len() == 1).then(|| Target {
            suffix: "rect".into(),
            sort: None,
            is_top: false,
        }));
        all
    }

    /// Declares what `make` builds under a full name, if the name is free and the kernel accepts it.
    pub(super) fn generate(
        &mut self,
        name: &str,
        role: Role,
        make: impl FnOnce(&mut Signature, Name) -> plumbago_elaborator::Result<Option<Constant>>,
    ) -> Result<Option<Constant>> {
        let mut signature = self.scope.signature.clone();
        let constant = match if self.is_declared(name) {
            Ok(None)
        } else {
            make(&mut signature, self.full(name))
        } {
            Ok(Some(constant)) => constant,
            Err(error) if error.is_limit() => return Err(self.scope.explain(&error)),
            _ => return Ok(None),
        };
        *self.scope.signature_mut() = signature;
        self.adopt(&constant, role).map(|()| Some(constant))
    }

    /// Reports a generated constant, and brings it into scope.
    pub(super) fn adopt(&mut self, constant: &Constant, role: Role) -> Result<()> {
        self.publish(
            names::short(constant.name()),
            None,
            &constant.term(),
            role == Role::Projection,
        )?;
        let recursive = matches!(constant.definition().map(Term::kind), Some(Kind::Fix(_)));
        let form = Form {
            role: Some(role),
            block: recursive.then(|| constant.clone()).into_iter().collect(),
            ..Form::default()
        };
        self.report(Declaration::new(
            constant.name().clone(),
            Verdict::Accepted,
            Some(constant.term()),
            form,
        ));
        Ok(())
    }
}
