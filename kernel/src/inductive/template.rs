//! Template polymorphism: `list nat : Set` and `prod True True : Prop`, though both are declared
//! once, over global levels.
//!
//! It is justified by checking the block again with a variable for each such level, of which only
//! its upper bounds are known. The variables stand at the ends of the parameters' types and in the
//! sort, and nowhere else. So that is a cumulative polymorphic type in which they are irrelevant,
//! and the instance can be left out of terms: each application takes the least one that its
//! arguments allow. If the type may be a proposition, it is checked a third time as one.

use smallvec::SmallVec;

use super::formation::{Draft, arity};
use crate::declare::checker::Survey;
use crate::machine::goal::Relation;
use crate::machine::heap::{Args, Cell, Cells, Node};
use crate::machine::session::Session;
use crate::syntax::derived::{Parameter, Template};
use crate::syntax::global::Family;
use crate::{
    Checker, Constraint, Entry, Error, Kind, Level, LevelContext, Order, Quality, Result, Rule,
    Sort, Squash, Term,
};

impl Parameter {
    fn is_template(self) -> bool {
        self.variable.is_some() || self.decides_quality
    }
}

/// `ty` with another sort at its end, if it is written `forall …, sort` and `replace` gives one.
fn with_conclusion(ty: &Term, replace: &dyn Fn(&Sort) -> Option<Sort>) -> Option<Term> {
    ty.descend(|| match ty.kind() {
        Kind::Sort(sort) => replace(sort).map(Term::sort),
        Kind::Product(x, a, b) => {
            Some(Term::product(x.clone(), a.clone(), with_conclusion(b, replace)?))
        }
        Kind::Let(x, a, v, b) => {
            let body = with_conclusion(b, replace)?;
            Some(Term::new(Kind::Let(x.clone(), a.clone(), v.clone(), body)))
        }
        Kind::Cast(inner, ..) => with_conclusion(inner, replace),
        _ => None,
    })
}

impl Template {
    /// What `draft` claims, if it claims to be template polymorphic.
    fn claimed(draft: &Draft) -> Result<Option<Template>> {
        let spec = draft.spec;
        let mut defaults = indexmap::IndexSet::<Level>::new();
        let variables =
            spec.template.iter().map(|level| Some(defaults.insert_full((*level)?).0 as u32));
        let variables: Vec<Option<u32>> = variables.collect();
        let variable_for =
            |level| defaults.get_index_of(&level).map(|at| Level::variable(at as u32));
        let sort = draft.families[0].sort.map_levels(|level| variable_for(level).unwrap_or(level));
        let deciding = spec.template_quality.clone().unwrap_or_else(|| {
            let only_variables =
                sort.parts().all(|(level, raise)| level.is_variable() && raise == 0);
            let in_sort = |index| sort.levels().any(|level| level == Level::variable(index));
            variables
                .iter()
                .map(|variable| only_variables && variable.is_some_and(in_sort))
                .collect()
        });
        let mut parameters: Vec<Parameter> = (variables.iter().zip(&deciding))
            .map(|(&variable, &decides_quality)| Parameter { variable, decides_quality })
            .collect();
        let Some(last) = parameters.iter().rposition(|parameter| parameter.is_template()) else {
            return Ok(None);
        };
        parameters.truncate(last + 1);
        if draft.families.len() > 1 {
            return Err(Rule::Template.because("it is mutual"));
        } else if [variables.len(), deciding.len()] != [Entry::arity(draft.parameters); 2] {
            return Err(Rule::Template.because("it does not speak of each parameter"));
        }
        let below_defaults =
            || defaults.iter().map(|level| Constraint(*level, Order::AtMost, *level));
        let bounds = spec.template_bounds.clone().unwrap_or_else(|| below_defaults().collect());
        let bounds = bounds.into_iter().map(|bound| match (variable_for(bound.0), bound) {
            (Some(variable), Constraint(_, Order::AtMost, upper)) if !upper.is_variable() => {
                Ok(Constraint(variable, Order::AtMost, upper))
            }
            _ => Err(Rule::Template.because("a template level may only have upper bounds")),
        });
        let constraints = bounds.collect::<Result<_>>()?;
        Ok(Some(Template {
            levels: LevelContext { variables: defaults.len() as u32, constraints },
            defaults: defaults.into_iter().collect(),
            may_be_prop: deciding.contains(&true) && matches!(sort, Sort::Type(_)),
            parameters: parameters.into(),
            sort,
        }))
    }

    /// The parameters of `draft` at the variables, and at `Prop` where the instance is `in_prop`.
    fn generic_parameters(&self, draft: &Draft, in_prop: bool) -> Result<Vec<Entry>> {
        let mut entries = draft.parameters.to_vec();
        let taking = entries.iter_mut().filter(|entry| entry.value.is_none());
        for (entry, parameter) in taking.zip(&self.parameters).filter(|pair| pair.1.is_template()) {
            let replace = |sort: &Sort| match parameter.variable {
                Some(at) if *sort != Sort::at(self.defaults[at as usize]) => None,
                _ if sort.quality() != Quality::Type => None,
                _ if in_prop && parameter.decides_quality => Some(Sort::Prop),
                Some(at) => Some(Sort::at(Level::variable(at))),
                None => Some(sort.clone()),
            };
            entry.ty = with_conclusion(&entry.ty, &replace).ok_or(Rule::Template)?;
        }
        Ok(entries)
    }

    /// Whether arguments in these `sorts` make the type a proposition.
    fn is_prop(&self, sorts: &[Option<Sort>]) -> bool {
        let mut all = self.parameters.iter().zip(sorts);
        self.may_be_prop
            && all.all(|(parameter, sort)| !parameter.decides_quality || *sort == Some(Sort::Prop))
    }

    /// `sort`, which is over the variables, at the least instance that arguments in `sorts` allow.
    fn substitute(&self, sort: &Sort, sorts: &[Option<Sort>]) -> Sort {
        let mut parts = SmallVec::<[(Level, u32); 8]>::new();
        for (level, raise) in sort.parts() {
            let Some(index) = level.as_variable() else {
                parts.push((level, raise));
                continue;
            };
            let all = self.parameters.iter().zip(sorts);
            for (_, given) in all.filter(|(parameter, _)| parameter.variable == Some(index)) {
                let value = match given {
                    Some(sort) => sort.with_quality(Quality::Type),
                    None => Sort::at(self.defaults[index as usize]),
                };
                parts.extend(value.parts().map(|(level, by)| (level, by.saturating_add(raise))));
            }
        }
        if parts.is_empty() { sort.clone() } else { Sort::greatest(parts).like(sort) }
    }
}

impl Checker {
    /// Checks the template polymorphism that `draft` claims, and gives as much of it as leaves the
    /// eliminations as they are in `squashes`.
    pub(super) fn check_template(
        &self,
        draft: &Draft,
        squashes: &[Squash],
        survey: &Survey,
    ) -> Result<Option<Template>> {
        let Some(mut template) = Template::claimed(draft)? else { return Ok(None) };
        if draft.spec.levels != LevelContext::default() || self.qualities.variables > 0 {
            return Err(Rule::Template.because("it is universe polymorphic"));
        }
        let generic = self.check_instance_of(&template, draft, false, survey).map_err(|error| {
            if error.rule().is_limit() { error } else { Rule::Template.because(error.to_string()) }
        })?;
        if generic != squashes[0] {
            return Ok(None);
        }
        template.may_be_prop = template.may_be_prop
            && match self.check_instance_of(&template, draft, true, survey) {
                Err(error) if error.rule().is_limit() => return Err(error),
                squash => squash.is_ok_and(|squash| squash == Squash::Never),
            };
        Ok(Some(template))
    }

    /// Types `draft` at the variables of `template`, and says when it is squashed there.
    fn check_instance_of(
        &self,
        template: &Template,
        draft: &Draft,
        in_prop: bool,
        survey: &Survey,
    ) -> Result<Squash> {
        let (parameters, family) =
            (template.generic_parameters(draft, in_prop)?, &draft.families[0]);
        let sort = if in_prop { Sort::Prop } else { template.sort.clone() };
        let ty = arity(&parameters, &family.indices, &sort);
        let generic = Draft {
            spec: draft.spec,
            parameters: &parameters,
            families: vec![Family { ty, sort, ..family.clone() }],
            constructors: draft.constructors.clone(),
        };
        let mut session = self.session(&template.levels, survey)?;
        let opened = session.open_draft(&generic)?;
        session.squash_of(&generic, &opened, 0)
    }
}

/// For each template parameter, the sort that its argument ends in, if it is given.
pub(crate) type ArgumentSorts = SmallVec<[Option<Sort>; 4]>;

impl<'a> Session<'a> {
    // I : ∀ (A : Δ → Type(u)) …, s  is template in u       t : Δ → s'       s' keeps the bounds of u
    // ───────────────────────────────────────────────────────────────────────────────────────────────
    //                               I t  :  ∀ …[A := t], s[u := s']
    /// Checks the first of `args` against the template parameters of `ty`, which is the type of an
    /// inductive type or of a constructor. Gives what is left of it, and the sorts of those.
    pub fn apply_template(
        &mut self,
        template: &Template,
        mut ty: Cell,
        args: Args,
    ) -> Result<(Cell, ArgumentSorts)> {
        let mut sorts = ArgumentSorts::new();
        for (at, parameter) in template.parameters.iter().enumerate().take(args.len as usize) {
            let product = self.expose_product(ty)?.ok_or(Rule::NotAFunction)?;
            let (argument, expected) =
                (self.heap[args][at], self.suspend(product.domain, product.env));
            if parameter.variable.is_none() {
                self.check(argument, expected, Rule::Argument)?;
            }
            sorts.push(match parameter.is_template() {
                true => Some(self.check_arity(argument, expected)?),
                false => None,
            });
            let env = self.heap.push(product.env, argument);
            ty = self.suspend(product.codomain, env);
        }
        sorts.resize(template.parameters.len(), None);
        for &Constraint(variable, _, upper) in &template.levels.constraints {
            let value = template.substitute(&Sort::at(variable), &sorts);
            if !self.order.includes(&value, &Sort::at(upper)) {
                return Err(self.exceeds_bound(value, upper));
            }
        }
        Ok((ty, sorts))
    }

    #[cold]
    fn exceeds_bound(&mut self, value: Sort, bound: Level) -> Error {
        let [value, bound] = [value, Sort::at(bound)].map(|sort| self.sort(sort));
        self.refuse(Rule::Argument, &[("its type", value), ("expected", bound)])
            .with_note("it is above the bound of a template parameter")
    }

    /// Checks `argument : expected` but for the level at the end, and gives the sort that it has there.
    fn check_arity(&mut self, argument: Cell, expected: Cell) -> Result<Sort> {
        let inferred = self.infer_lazily(argument)?;
        let (mut ty, mut rest) = (inferred, expected);
        while self.as_sort(rest).is_none()
            && let Some(product) = self.expose_product(rest)?
        {
            let ty_so_far = self.shared(ty);
            let domain = self.suspend(product.domain, product.env);
            match self.open_product(ty_so_far)? {
                Some([variable, codomain])
                    if self.related(self.declared_type(variable), domain, Relation::Equal)? =>
                {
                    (ty, rest) =
                        (codomain, self.instantiate(product.codomain, product.env, variable))
                }
                _ => return Err(self.mismatch(Rule::Argument, argument, inferred, expected)),
            }
        }
        match self.expose_sort(ty)? {
            Some(sort) if self.order.includes(&sort, &sort.with_quality(Quality::Type)) => Ok(sort),
            _ => Err(self.mismatch(Rule::Argument, argument, inferred, expected)),
        }
    }

    /// `ty`, which is what is left of the type of a template type, with the sort at its end that
    /// arguments in `sorts` give it.
    pub fn specialise(
        &mut self,
        template: &Template,
        sorts: &[Option<Sort>],
        mut ty: Cell,
    ) -> Result<Cell> {
        let mut missing = Cells::new();
        while self.as_sort(ty).is_none()
            && let Some([variable, codomain]) = self.open_product(ty)?
        {
            missing.push(variable);
            ty = codomain;
        }
        let sort = match template.is_prop(sorts) {
            true => Sort::Prop,
            false => template.substitute(&template.sort, sorts),
        };
        let sort = self.sort(sort);
        Ok(self.arrows(&missing, sort))
    }

    /// The template polymorphism of an inductive type or a constructor.
    pub fn template_of(&self, head: Cell) -> Option<&'a Template> {
        match self.heap[head] {
            Node::Inductive(block, ..) | Node::Constructor(block, ..) => block.0.template.as_ref(),
            _ => None,
        }
    }
}
