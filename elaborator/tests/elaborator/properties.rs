//! Seeded properties, on random well-typed terms with parts left out or replaced.

use plumbago_elaborator::kernel::{Entry, Kind, Match, Scope, Term};
use plumbago_elaborator::terms::{self, spine};
use plumbago_elaborator::{Context, Expected, Expr, Family, Relation, Unfold, children};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::property::{Choices, choices, for_all};
use crate::world::{World, show};

const CASES: u32 = 500;

struct Generator<'w> {
    w: &'w World,
    rng: Choices,
    erases_motives: bool,
}

impl Generator<'_> {
    fn new(w: &World, rng: Choices) -> Generator<'_> {
        Generator { w, rng, erases_motives: false }
    }

    fn ty(&mut self, depth: u32) -> Term {
        let w = self.w;
        match self.rng.random_range(0..if depth == 0 { 2 } else { 5 }) {
            0 => w["nat"].clone(),
            1 => w["bool"].clone(),
            2 => w["list"].apply([self.ty(depth - 1)]),
            3 => w["prod"].apply([self.ty(depth - 1), self.ty(depth - 1)]),
            _ => Term::product("_", self.ty(depth - 1), self.ty(depth - 1)),
        }
    }

    /// A term of `ty`, which is closed.
    fn term(&mut self, context: &Context, ty: &Term, depth: u32) -> Term {
        let (w, below) = (self.w, depth.saturating_sub(1));
        let fitting: Vec<_> =
            context.innermost_first().filter(|(_, entry)| entry.ty == *ty).collect();
        if let Some((at, _)) = fitting.choose(&mut self.rng).filter(|_| self.rng.random_bool(0.4)) {
            return context.variable(*at);
        }
        let (head, arguments) = spine(ty);
        match (self.rng.random_range(0..9).max(if depth == 0 { 3 } else { 0 }), ty.kind()) {
            (0, _) => w["id"].apply([ty.clone(), self.term(context, ty, below)]),
            (1, _) => {
                let from = self.ty(1);
                let function = Term::product("_", from.clone(), ty.clone());
                let parts =
                    [&function, &from].map(|part_type| self.term(context, part_type, below));
                w["apply"].apply([from, ty.clone()].into_iter().chain(parts))
            }
            (2, _) => {
                let domain = self.ty(1);
                let value = Some(self.term(context, &domain, below));
                let name = context.unused("x");
                let inner = context.with(Entry { name, ty: domain, value });
                inner.lambdas(context.len(), &self.term(&inner, ty, below))
            }
            (8, _) if depth > 0 => {
                let Kind::Inductive(nat, _) = w["nat"].kind() else { panic!("inductive") };
                let name = context.unused("x");
                let (inner, _) = context.assume(name.clone(), w["nat"].clone());
                let successor = self.term(&inner, ty, below);
                let successor = terms::abstract_from(&successor, context.len(), 1);
                Term::new(Kind::Match(Box::new(Match {
                    inductive: nat.clone(),
                    instance: Default::default(),
                    parameters: [].into(),
                    motive: Scope { names: [name.clone()].into(), body: ty.clone() },
                    scrutinee: self.term(context, &w["nat"], below),
                    branches: [
                        Scope { names: [].into(), body: self.term(context, ty, below) },
                        Scope { names: [name].into(), body: successor },
                    ]
                    .into(),
                })))
            }
            (_, Kind::Product(_, from, to)) => {
                let (inner, _) = context.assume(context.unused("x"), from.clone());
                inner.lambdas(context.len(), &self.term(&inner, to, below))
            }
            _ if *head == w["prod"] => {
                let parts = [0, 1].map(|at| self.term(context, &arguments[at], below));
                w["pair"].apply(arguments.iter().cloned().chain(parts))
            }
            (3, _) if *head == w["list"] => w["nil"].apply([arguments[0].clone()]),
            _ if *head == w["list"] && depth > 0 => {
                let parts =
                    [&arguments[0], ty].map(|part_type| self.term(context, part_type, below));
                w["cons"].apply(arguments.iter().cloned().chain(parts))
            }
            _ if *head == w["list"] => w["nil"].apply([arguments[0].clone()]),
            (choice, _) if *head == w["bool"] => w[["yes", "no"][choice % 2]].clone(),
            (choice, _) if choice > 5 && depth > 0 => {
                w["plus"].apply([0, 1].map(|_| self.term(context, ty, below)))
            }
            (choice, _) => w.numeral(choice % 3),
        }
    }

    /// `term` as it would be written, with `change` free to replace any part.
    fn written(
        &mut self,
        context: &Context,
        term: &Term,
        change: &impl Fn(&mut Self, &Term) -> Option<Expr>,
    ) -> Expr {
        if let Some(expr) = change(self, term) {
            return expr;
        }
        if let Kind::Match(case) = term.kind() {
            let family = Family::matched_by(case);
            let branches = family
                .constructors()
                .filter_map(|constructor| family.branch(context, case, &constructor));
            let branches = branches.map(|branch| self.written(context, &branch, change)).collect();
            let motive = family.motive(context, case);
            let motive = (!self.erases_motives).then(|| motive.into());
            let scrutinee = self.written(context, &case.scrutinee, change);
            return Expr::case(family.inductive, scrutinee, motive, branches);
        }
        let parts = children(context, term);
        let mut parts = parts.iter().map(|(inner, part)| self.written(inner, part, change));
        let mut next = || parts.next().unwrap();
        match term.kind() {
            Kind::Free(at) => Expr::var(context.get(*at).unwrap().name.clone()),
            Kind::App(..) => next().apply(parts),
            Kind::Lambda(name, ..) => Expr::lambda(name.clone(), next(), next()),
            Kind::Product(name, ..) => Expr::product(name.clone(), next(), next()),
            Kind::Let(name, ..) => Expr::let_in(name.clone(), next(), next(), next()),
            _ => term.into(),
        }
    }

    fn is_type(&self, term: &Term) -> bool {
        let (head, arguments) = spine(term);
        matches!(term.kind(), Kind::Product(..))
            || ["nat", "bool"].iter().any(|name| *term == self.w[name])
            || matches!(head.kind(), Kind::Inductive(..)) && !arguments.is_empty()
    }
}

/// The context is long, since a term keeps exact track of only its first 62 positions.
fn world() -> World {
    let mut w = World::new();
    w.define("apply", t!(fun [A B: Type0] [f: A -> B] [x: A] f x));
    w.axioms(t!([bit: bool -> nat] [single: all [A: Type0] A -> list A]));
    for at in 0..60 {
        let ty = w[["nat", "Type0", "bool"][at % 3]].clone();
        w.context = w.context.assume(format!("h{at}"), ty).0;
    }
    w
}

/// A random type and a term of it.
fn sample(generator: &mut Generator) -> (Term, Term) {
    let ty = generator.ty(2);
    (generator.term(&generator.w.context, &ty, 4), ty)
}

#[test]
fn a_term_with_nothing_left_out_elaborates_to_itself() {
    let w = world();
    for_all(CASES, choices(), |rng| {
        let mut generator = Generator::new(&w, rng);
        let (term, _) = sample(&mut generator);
        let expr = generator.written(&w.context, &term, &|_, _| None);
        assert_eq!(w.clone().finished(&expr, &Expected::Anything).ok(), Some(term));
    });
}

#[test]
fn erased_types_are_found_again_unless_nothing_determines_them() {
    let (w, mut determined) = (world(), 0);
    for_all(CASES, choices(), |rng| {
        let (mut generator, mut world) = (Generator::new(&w, rng), w.clone());
        let (term, ty) = sample(&mut generator);
        let expr = generator.written(&w.context, &term, &|generator, part| {
            (generator.is_type(part) && generator.rng.random_bool(0.6)).then(Expr::hole)
        });
        let found = world.state.elaborate(&w.context, &expr, &Expected::Of(ty.clone()));
        let found = found.unwrap_or_else(|error| panic!("{error}"));
        world.state.settle().unwrap();
        if let Ok([found]) = world.state.finish([&found.term]) {
            let [found, term] = [&found, &term].map(|side| w.context.lambdas(0, side));
            let mut query = world.state.signature().checker().query();
            let inferred = query.infer(&found).unwrap();
            assert!(query.convertible(&inferred, &w.context.products(0, &ty)).unwrap());
            assert!(query.convertible(&found, &term).unwrap());
            determined += 1;
        }
    });
    assert!(determined > CASES * 3 / 4, "{determined}");
}

#[test]
fn whatever_elaborates_is_accepted_by_the_kernel() {
    let (mut w, mut accepted) = (world(), 0);
    w.coercion("bit", 0, 0);
    w.coercion("single", 1, 0);
    for_all(2 * CASES, (choices(), 0..2), |(rng, variant)| {
        let mut generator = Generator::new(&w, rng);
        let (term, _) = sample(&mut generator);
        generator.erases_motives = variant == 0;
        let expr = generator.written(&w.context, &term, &|generator, part| {
            let names = ["yes", "O", "S", "nat", "nil", "id", "Type0", "Prop"];
            match generator.rng.random_range(0..40) {
                0 => Some((&generator.w[names.choose(&mut generator.rng)?]).into()),
                1 => Some(Expr::var("x")),
                2 => Some(Expr::dots()),
                3..20 if generator.is_type(part) => Some(Expr::hole()),
                _ => None,
            }
        });
        match w.clone().finished(&expr, &Expected::Anything) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(!error.is_limit()),
        }
    });
    assert!((CASES / 4..CASES * 7 / 4).contains(&accepted), "{accepted}");
}

#[test]
fn unified_terms_are_convertible_for_the_kernel() {
    let (w, mut unified) = (world(), 0);
    for_all(2 * CASES, (choices(), 0..3), |(rng, variant)| {
        let (mut generator, mut state) = (Generator::new(&w, rng), w.state.clone());
        let (term, ty) = sample(&mut generator);
        let other = match variant {
            0 => term.clone(),
            1 => state.normalise(&w.context, &term, Unfold::All).unwrap(),
            _ => generator.term(&w.context, &ty, 2),
        };
        let [left, right] = [&term, &other].map(|side| {
            let expr = generator.written(&w.context, side, &|generator, part| {
                let erasable = terms::position(part).is_some() || part.depth() > 0;
                (erasable && generator.rng.random_bool(0.1)).then(Expr::hole)
            });
            state.elaborate(&w.context, &expr, &Expected::Of(ty.clone())).unwrap().term
        });
        if state.unify(&w.context, &left, &right, Relation::Equal).is_err() {
            return;
        }
        state.settle().unwrap();
        let [a, b] = [&left, &right].map(|side| show(&state.instantiate(side)));
        assert!(state.convertible(&w.context, &left, &right).unwrap(), "{a}\n{b}");
        if let Ok([left, right]) = state.finish([&left, &right]) {
            let [left, right] = [&left, &right].map(|side| w.context.lambdas(0, side));
            let mut query = state.signature().checker().query();
            assert!(query.infer(&left).is_ok() && query.infer(&right).is_ok());
            assert!(query.convertible(&left, &right).unwrap());
            unified += 1;
        }
    });
    assert!(unified > CASES / 2, "{unified}");
}
