//! Going under binders: the indices and fields of an inductive family, and the subterms of any term.

use plumbago_kernel::{Constructor, Entry, Inductive, Instance, Kind, Match, Name, Position, Term};

use crate::Context;
use crate::terms::{Terms, at_instance, instantiate, instantiate_reducing, spine};

/// The types of the block of `inductive`, which the terms of its constructors refer to.
pub(crate) fn block_types(inductive: &Inductive, instance: &Instance) -> Terms {
    let types = (0..).map_while(|rank| inductive.block().inductive(rank));
    types.map(|ty| Term::new(Kind::Inductive(ty, instance.clone()))).collect()
}

/// An inductive type at some parameters.
#[derive(Clone)]
pub struct Family {
    /// The type.
    pub inductive: Inductive,
    /// Its universes.
    pub instance: Instance,
    /// Its parameters.
    pub parameters: Vec<Term>,
}

impl Family {
    /// `ty` as a family and its indices, if it is written as one.
    pub fn of(ty: &Term) -> Option<(Family, &[Term])> {
        let (head, arguments) = spine(ty);
        let Kind::Inductive(inductive, instance) = head.kind() else { return None };
        let count = inductive
            .block()
            .parameters()
            .iter()
            .filter(|parameter| parameter.value.is_none())
            .count();
        let (parameters, indices) = arguments.split_at_checked(count)?;
        Some((
            Family {
                inductive: inductive.clone(),
                instance: instance.clone(),
                parameters: parameters.into(),
            },
            indices,
        ))
    }

    /// The family that `case` is for.
    pub fn matched_by(case: &Match) -> Family {
        Family {
            inductive: case.inductive.clone(),
            instance: case.instance.clone(),
            parameters: case.parameters.to_vec(),
        }
    }

    /// The type at `indices`.
    pub fn at(&self, indices: &[Term]) -> Term {
        let head = Term::new(Kind::Inductive(self.inductive.clone(), self.instance.clone()));
        head.apply(self.parameters.iter().chain(indices).cloned())
    }

    /// Its constructors, in order.
    pub fn constructors(&self) -> impl Iterator<Item = Constructor> + use<> {
        let inductive = self.inductive.clone();
        (0..).map_while(move |rank| inductive.constructor(rank))
    }

    /// What the indices and fields lie under.
    fn values(&self) -> Terms {
        let (mut values, mut given) =
            (block_types(&self.inductive, &self.instance), self.parameters.iter());
        for entry in self.inductive.block().parameters() {
            let defined = entry
                .value
                .as_ref()
                .map(|value| instantiate(&at_instance(value, &self.instance), &values));
            values.extend(defined.or_else(|| given.next().cloned()));
        }
        values
    }

    fn open(&self, context: &Context, entries: &[Entry], names: &[Name]) -> (Context, Terms) {
        let (mut inner, mut values) = (context.clone(), self.values());
        for (at, entry) in entries.iter().enumerate() {
            let placed = |term| instantiate_reducing(&at_instance(term, &self.instance), &values);
            let name = names.get(at).unwrap_or(&entry.name).clone();
            inner = inner.with(Entry {
                name,
                ty: placed(&entry.ty),
                value: entry.value.as_ref().map(placed),
            });
            values.push(inner.variable(Position(inner.len() - 1)));
        }
        (inner, values)
    }

    /// `context` with the indices and then a value of the type, under `names` if there are any.
    pub fn open_motive(&self, context: &Context, names: &[Name]) -> Context {
        let (inner, _) = self.open(context, self.inductive.indices(), names);
        let name = names.get(self.inductive.indices().len()).cloned().unwrap_or_default();
        inner.assume(name, self.at(&inner.variables_from(context.len()))).0
    }

    /// `context` with the fields of `constructor`; and the indices of its result, then that result.
    pub fn open_fields(
        &self,
        context: &Context,
        constructor: &Constructor,
        names: &[Name],
    ) -> (Context, Vec<Term>) {
        let (inner, values) = self.open(context, constructor.fields(), names);
        let head = Term::new(Kind::Constructor(constructor.clone(), self.instance.clone()));
        let value =
            head.apply(self.parameters.iter().cloned().chain(inner.variables_from(context.len())));
        let indices = constructor
            .indices()
            .iter()
            .map(|index| instantiate_reducing(&at_instance(index, &self.instance), &values));
        let result = indices.chain([value]).collect();
        (inner, result)
    }

    /// The motive of `case`, as a function of the indices and the scrutinee.
    pub fn motive(&self, context: &Context, case: &Match) -> Term {
        let inner = self.open_motive(context, &case.motive.names);
        inner.lambdas(context.len(), &opened(&case.motive.body, context, &inner))
    }

    /// The branch of `case` for `constructor`, as a function of the fields.
    pub fn branch(
        &self,
        context: &Context,
        case: &Match,
        constructor: &Constructor,
    ) -> Option<Term> {
        let scope = case.branches.get(constructor.rank())?;
        let (inner, _) = self.open_fields(context, constructor, &scope.names);
        Some(inner.lambdas(context.len(), &opened(&scope.body, context, &inner)))
    }
}

/// `body` with the entries that `inner` adds to `outer` for its variables.
pub(crate) fn opened(body: &Term, outer: &Context, inner: &Context) -> Term {
    instantiate(
        body,
        &(outer.len()..inner.len()).map(|at| inner.variable(Position(at))).collect::<Terms>(),
    )
}

/// The context of each direct subterm of `term`, in the order of [`Kind::for_each_child`], and
/// the subterm in it. A metavariable has none.
pub fn children(context: &Context, term: &Term) -> Vec<(Context, Term)> {
    let mut scopes = match term.kind() {
        Kind::Hole(..) => return Vec::new(),
        Kind::Lambda(name, domain, _) | Kind::Product(name, domain, _) => {
            vec![context.assume(name.clone(), domain.clone()).0]
        }
        Kind::Let(name, ty, value, _) => vec![context.with(Entry {
            name: name.clone(),
            ty: ty.clone(),
            value: Some(value.clone()),
        })],
        Kind::Match(case) => {
            let family = Family::matched_by(case);
            let branches = family
                .constructors()
                .zip(&case.branches)
                .filter(|(_, scope)| !scope.names.is_empty());
            let branches = branches.map(|(constructor, scope)| {
                family.open_fields(context, &constructor, &scope.names).0
            });
            std::iter::once(family.open_motive(context, &case.motive.names))
                .chain(branches)
                .collect()
        }
        Kind::Fix(fix) => {
            let inner = fix.functions.iter().fold(context.clone(), |so_far, function| {
                so_far.assume(function.name.clone(), function.ty.clone()).0
            });
            vec![inner; fix.functions.len()]
        }
        _ => Vec::new(),
    }
    .into_iter();
    let mut found = Vec::new();
    term.kind().for_each_child(|child, binders| {
        let inner = if binders == 0 { None } else { scopes.next() };
        found.push(inner.map_or_else(
            || (context.clone(), child.clone()),
            |inner| (inner.clone(), opened(child, context, &inner)),
        ));
    });
    found
}
