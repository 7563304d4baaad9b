//! Template polymorphism: `list nat : Set` and `prod True True : Prop`, though both are declared
//! once, over global levels.
//!
//! It is justified by checking the block a second time with a variable for each such level. The
//! variable is known to be at most that level and nothing else, not even to be at least `Set`.

use super::formation::{Draft, arity};
use crate::declare::checker::Survey;
use crate::machine::heap::{Args, Cell, Cells, Node};
use crate::machine::session::Session;
use crate::syntax::global::Family;
use crate::{
    Block, Checker, Constraint, Kind, Level, LevelContext, Order, Result, Rule, Sort, Term,
};

pub(crate) struct Template {
    /// For each parameter that takes an argument, the variable that the argument's sort feeds.
    pub variables: Box<[Option<u32>]>,
    /// For each variable, the global level that it stands for.
    pub levels: Box<[Level]>,
    /// The sort of the type, over those variables.
    pub sort: Sort,
}

/// `ty` with `to` in place of `from`, if it is written `forall …, Type@{from}`.
fn lower(ty: &Term, from: Level, to: Level) -> Option<Term> {
    ty.descend(|| match ty.kind() {
        Kind::Sort(sort) if *sort == Sort::at(from) => Some(Term::sort(Sort::at(to))),
        Kind::Product(x, a, b) => Some(Term::product(x.clone(), a.clone(), lower(b, from, to)?)),
        Kind::Let(x, a, v, b) => {
            Some(Term::new(Kind::Let(x.clone(), a.clone(), v.clone(), lower(b, from, to)?)))
        }
        Kind::Cast(inner, ..) => lower(inner, from, to),
        _ => None,
    })
}

impl Checker {
    pub(super) fn check_template(
        &self,
        draft: &Draft,
        survey: &Survey,
    ) -> Result<Option<Template>> {
        let spec = draft.spec;
        let mut levels = indexmap::IndexSet::<Level>::new();
        let variables =
            spec.template.iter().map(|level| Some(levels.insert_full((*level)?).0 as u32));
        let variables: Box<[Option<u32>]> = variables.collect();
        let ([family], false) = (draft.families.as_slice(), levels.is_empty()) else {
            return if levels.is_empty() {
                Ok(None)
            } else {
                Err(Rule::Template.because("it is mutual"))
            };
        };
        let mut parameters = spec.parameters.clone();
        let mut taking: Vec<_> =
            parameters.iter_mut().filter(|entry| entry.value.is_none()).collect();
        if spec.levels != LevelContext::default() || taking.len() != variables.len() {
            return Err(Rule::Template.into());
        }
        for (parameter, variable) in taking.iter_mut().zip(&variables) {
            if let Some(index) = *variable {
                let lowered = lower(&parameter.ty, levels[index as usize], Level::variable(index));
                parameter.ty = lowered.ok_or(Rule::Template)?;
            }
        }
        let variable_for = |level| levels.get_index_of(&level).map(|at| Level::variable(at as u32));
        let sort = family.sort.map_levels(|level| variable_for(level).unwrap_or(level));
        let generic = Draft {
            spec,
            parameters: &parameters,
            families: vec![Family {
                ty: arity(&parameters, &family.indices, &sort),
                sort: sort.clone(),
                ..family.clone()
            }],
            constructors: draft.constructors.clone(),
        };
        let bounds =
            levels.iter().zip(0..).map(|(l, i)| Constraint(Level::variable(i), Order::AtMost, *l));
        let context =
            LevelContext { variables: levels.len() as u32, constraints: bounds.collect() };
        let order = self.order_from_prop(&context)?;
        let mut session = Session::new(self, order, survey.size, survey.strict);
        let checked =
            session.open_draft(&generic).and_then(|at| session.is_squashed(&generic, &at, 0));
        match checked {
            Ok(false) if matches!(sort, Sort::Type(_)) => {
                Ok(Some(Template { variables, levels: levels.into_iter().collect(), sort }))
            }
            Ok(_) => Ok(None),
            Err(error) if error.rule().is_limit() => Err(error),
            Err(error) => Err(Rule::Template.because(error.to_string())),
        }
    }
}

impl<'a> Session<'a> {
    /// The type of `block` applied to `args`, which is `ty` but for its sort.
    pub fn specialise_template(
        &mut self,
        block: &'a Block,
        args: Args,
        mut ty: Cell,
    ) -> Result<Cell> {
        let Some(template) = &block.0.template else { return Ok(ty) };
        let fixed = template.sort.parts().filter(|(level, _)| !level.is_variable());
        let mut parts: smallvec::SmallVec<[_; 8]> = fixed.collect();
        for (at, variable) in template.variables.iter().enumerate() {
            let Some(index) = *variable else { continue };
            let mut uses = template.sort.parts();
            let Some((_, raise)) = uses.find(|part| part.0 == Level::variable(index)) else {
                continue;
            };
            let mut sort = Sort::at(template.levels[index as usize]);
            if let Some(&argument) = self.heap[args].get(at) {
                let kind = self.infer(argument)?;
                let kind = self.conclusion(kind)?;
                if let Node::Sort(found) = self.heap[kind] {
                    sort = self.tables.sort(found).clone();
                }
            }
            parts.extend(sort.parts().map(|(level, by)| (level, by.saturating_add(raise))));
            parts.extend((raise > 0).then_some((Level::SET, raise)));
        }
        let mut missing = Cells::new();
        while let Some([variable, codomain]) = self.open_product(ty)? {
            missing.push(variable);
            ty = codomain;
        }
        let sort = self.sort(Sort::greatest(parts));
        Ok(self.arrows(&missing, sort))
    }
}
