//! Floating universes: what makes one sort fit in another.
//!
//! Named universes are ordered only by declaration. Between any other levels a constraint is added
//! when it is needed, to the kernel's own graph, which refuses a cycle through a strict edge.

use plumbago_kernel::{Constraint, Instance, Kind, Level, LevelContext, Name, Order, Sort, Term};

use crate::signature::Addition;
use crate::{Result, Signature, Span};

impl Signature {
    fn floats(&self, level: Level) -> bool {
        level != Level::SET && self.universes().iter().all(|(_, named)| *named != level)
    }

    /// A new level, which has no constraint yet.
    pub(crate) fn fresh_level(&mut self, origin: Option<Span>) -> Result<Level> {
        let name = origin
            .map_or_else(Name::default, |span| format!("{}.{}", span.source, span.start).into());
        let level = self.environment().fresh_level(name);
        self.set_environment(self.environment().grow(&[level], &[])?);
        Ok(level)
    }

    pub(crate) fn fresh_instance(
        &mut self,
        levels: &LevelContext,
        origin: Option<Span>,
    ) -> Result<Instance> {
        let instance: Instance =
            (0..levels.variables).map(|_| self.fresh_level(origin)).collect::<Result<_>>()?;
        for Constraint(lower, order, upper) in &levels.constraints {
            self.constrain(Constraint(lower.at(&instance), *order, upper.at(&instance)), origin)?;
        }
        Ok(instance)
    }

    /// Where the floating `level` was made.
    pub fn origin_of(&self, level: Level) -> Option<Span> {
        if !self.floats(level) {
            return None;
        }
        let (source, start) = self.environment().level_name(level)?.as_str().split_once('.')?;
        let (source, start) = (source.parse().ok()?, start.parse().ok()?);
        Some(Span { source, start, end: start })
    }

    /// Whether `edge` holds or can be added. An error is an inconsistent cycle.
    pub(crate) fn constrain(
        &mut self,
        edge @ Constraint(lower, order, upper): Constraint,
        origin: Option<Span>,
    ) -> Result<bool> {
        if lower == Level::SET || !self.floats(lower) && !self.floats(upper) {
            return Ok(self.environment().entails(edge));
        }
        if lower != upper || order == Order::Less {
            let environment = self.environment().grow(&[], &[edge]);
            let environment = environment.map_err(|error| self.refusal(error, edge, origin))?;
            if !self.environment().has(&environment.layer()) {
                self.set_environment(environment);
                origin.into_iter().for_each(|span| self.add(Addition::Origin(edge, span)));
            }
        }
        Ok(true)
    }

    /// Whether `small` is included in `large`, once the constraints for that are added.
    pub(crate) fn include(
        &mut self,
        small: &Sort,
        large: &Sort,
        origin: Option<Span>,
    ) -> Result<bool> {
        match (small, large) {
            _ if small == large || self.environment().theory().type_in_type => return Ok(true),
            (Sort::SProp, _) | (_, Sort::SProp | Sort::Prop) | (Sort::Type(_), Sort::CProp(_)) => {
                return Ok(false);
            }
            _ => {}
        }
        for (lower, raised) in small.parts() {
            let edges = large.parts().filter_map(|(upper, by)| match raised.saturating_sub(by) {
                0 => Some(Constraint(lower, Order::AtMost, upper)),
                1 => Some(Constraint(lower, Order::Less, upper)),
                _ => None,
            });
            let several = large.parts().nth(1).is_some();
            let holding = edges.clone().find(|edge| several && self.environment().entails(*edge));
            match holding.or_else(|| edges.max_by_key(|edge| self.floats(edge.2))) {
                Some(edge) if self.constrain(edge, origin)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The named levels that `sort` is known to fit in, if it has no floating one.
    fn named_bounds<'s>(&'s self, sort: &'s Sort) -> impl Iterator<Item = Level> + Clone + 's {
        let fits = |upper: &Level| {
            sort.parts().all(|(lower, by)| {
                let order = if by == 0 { Order::AtMost } else { Order::Less };
                by <= 1
                    && !self.floats(lower)
                    && self.environment().entails(Constraint(lower, order, *upper))
            })
        };
        self.universes().iter().map(|(_, level)| *level).filter(fits)
    }

    /// A sort that can be written and includes `sort`: the least named one, or else a floating one.
    pub fn round_up(&mut self, sort: &Sort, origin: Option<Span>) -> Result<Sort> {
        if sort.parts().nth(1).is_none() && sort.parts().all(|(_, by)| by == 0) {
            return Ok(sort.clone());
        }
        let bounds: Vec<Level> = self.named_bounds(sort).collect();
        let least = |level: &&Level| {
            !bounds
                .iter()
                .any(|other| self.environment().entails(Constraint(*other, Order::Less, **level)))
        };
        if let Some(level) = bounds.iter().find(least) {
            return Ok(Sort::at(*level).like(sort));
        }
        let bound = Sort::at(self.fresh_level(origin)?).like(sort);
        self.include(sort, &bound, origin)?;
        Ok(bound)
    }

    /// The same for the sort that an inferred type ends in.
    pub(crate) fn round_type(&mut self, ty: &Term, origin: Option<Span>) -> Result<Term> {
        let mut end = ty;
        while let Kind::Product(_, _, codomain) = end.kind() {
            end = codomain;
        }
        let Kind::Sort(sort) = end.kind() else { return Ok(ty.clone()) };
        let rounded = self.round_up(sort, origin)?;
        fn with_end(ty: &Term, end: Term) -> Term {
            let Kind::Product(name, domain, codomain) = ty.kind() else { return end };
            Term::product(name.clone(), domain.clone(), ty.descend(|| with_end(codomain, end)))
        }
        Ok(if rounded == *sort { ty.clone() } else { with_end(ty, Term::sort(rounded)) })
    }

    /// The greatest named sort whose type fits in `bound`, or else `Prop`.
    pub(crate) fn greatest_below(&self, bound: &Sort) -> Sort {
        let below =
            |lower, upper| self.environment().entails(Constraint(lower, Order::Less, upper));
        let levels = self.universes().iter().map(|(_, level)| *level);
        let fitting = levels.filter(|level| bound.parts().any(|(upper, _)| below(*level, upper)));
        fitting
            .reduce(|best, next| if below(best, next) { next } else { best })
            .map_or(Sort::Prop, Sort::at)
    }
}

/// `SProp, Prop : Type(Set + 1)        Type(u), CProp(u) : Type(u + 1)`
pub(crate) fn successor(sort: &Sort) -> Sort {
    let small = sort.parts().next().is_none().then_some((Level::SET, 0));
    Sort::greatest(sort.parts().chain(small).map(|(level, by)| (level, by.saturating_add(1))))
}
