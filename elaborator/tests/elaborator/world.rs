//! What the tests share: a state, a context, some declarations by name, and the kernel's verdict.

use std::collections::HashMap;

use plumbago_elaborator::kernel::{Kind, MetaId, Recursion, Sort, Term, Theory};
use plumbago_elaborator::terms::Occurrence;
use plumbago_elaborator::{
    Coercion, Composites, Context, Expected, Expr, FamilyExpr, Fault, Relation, Result, Signature,
    State,
};

use crate::sketch::{Sketch, binders};

#[derive(Clone)]
pub struct World {
    pub state: State,
    pub context: Context,
    terms: HashMap<String, Term>,
    notations: HashMap<String, Expr>,
}

impl std::ops::Index<&str> for World {
    type Output = Term;

    fn index(&self, name: &str) -> &Term {
        self.terms.get(name).unwrap_or_else(|| panic!("{name} is not declared"))
    }
}

/// The hole that `term` is.
#[track_caller]
pub fn id(term: &Term) -> MetaId {
    Occurrence::of(term).expect("a hole").id
}

/// The fault of what must have failed.
#[track_caller]
pub fn fault<T>(outcome: Result<T>) -> Fault {
    outcome.err().expect("a failure").fault()
}

/// A small term, for the message of a failure.
pub fn show(term: &Term) -> String {
    let label = match term.kind() {
        Kind::Var(index) => format!("#{}", index.0),
        Kind::Free(at) => format!("x{}", at.0),
        Kind::Sort(sort) => format!("{sort:?}"),
        Kind::Constant(constant, _) => constant.name().to_string(),
        Kind::Inductive(inductive, _) => inductive.name().to_string(),
        Kind::Constructor(constructor, _) => constructor.name().to_string(),
        Kind::Hole(id, _) => format!("?{}", id.0),
        Kind::App(..) => String::new(),
        Kind::Lambda(..) => "fun".into(),
        Kind::Product(..) => "all".into(),
        Kind::Let(..) => "let".into(),
        _ => "_".into(),
    };
    let mut parts = Vec::new();
    term.kind().for_each_child(|child, _| parts.push(show(child)));
    if parts.is_empty() { label } else { format!("{label}({})", parts.join(" ")) }
}

impl World {
    /// `Type0 < Type1 < Type2`, and the usual first declarations.
    pub fn new() -> World {
        let mut theory = Theory::default();
        theory.cprop = true;
        let (state, context) = (State::new(Signature::new(theory)), Context::default());
        let mut w = World { state, context, terms: HashMap::new(), notations: HashMap::new() };
        w.name("Prop", Term::sort(Sort::Prop));
        let levels = [0, 1, 2].map(|at| {
            let level = w.state.signature().checker().environment().fresh_level(format!("{at}"));
            w.name(&format!("Type{at}"), Term::sort(Sort::at(level)));
            (format!("{at}").into(), level)
        });
        for pair in levels.windows(2) {
            let pair = [pair[0].clone(), pair[1].clone()];
            w.state.signature_mut().order_universes(pair, None).unwrap();
        }
        w.inductive(t!([nat: Type0] [O: nat] [S: nat -> nat]));
        w.inductive(t!([bool: Type0] [yes no: bool]));
        w.inductive(t!(([A: Type0]) [list: Type0] [nil: list A] [cons: A -> list A -> list A]));
        w.inductive(t!(([A B: Type0]) [prod: Type0] [pair: A -> B -> prod A B]));
        w.inductive(t!(([A: Type2] [x: A]) [eq: A -> Prop] [refl: eq A x x]));
        w.inductive(t!(([A: Type0]) [vec: nat -> Type0] [vnil: vec A 0]
            [vcons: all [n: nat] A -> vec A n -> vec A (S n)]));
        w.define("id", t!(fun [A: Type0] [x: A] x));
        let plus = t!(fix 0 [plus: nat -> nat -> nat]
            fun [n m: ?] match nat n m (fun [p: ?] S (plus p m)));
        w.recursive("plus", plus);
        w
    }

    pub fn name(&mut self, name: &str, term: Term) {
        self.terms.insert(name.to_owned(), term);
    }

    pub fn notation(&mut self, name: &str, expr: Expr) {
        self.notations.insert(name.to_owned(), expr);
    }

    pub fn meaning(&self, name: &str) -> Option<Expr> {
        let global = || self.terms.get(name).map(|term| Expr::var_or(name, term.into()));
        self.notations.get(name).cloned().or_else(global)
    }

    pub fn numeral(&self, number: usize) -> Term {
        (0..number).fold(self["O"].clone(), |below, _| self["S"].apply([below]))
    }

    /// `([parameters]) [type: arity] [constructor: type] …`; the parameters may be left out.
    #[track_caller]
    pub fn inductive(&mut self, sketch: Sketch) {
        self.block(sketch, Recursion::Inductive).unwrap();
    }

    pub fn block(&mut self, sketch: Sketch, recursion: Recursion) -> Result<()> {
        let (parameters, rest) = match sketch {
            [crate::sketch::Token::Round(parameters), rest @ ..] => (*parameters, rest),
            rest => (&[][..], rest),
        };
        let [parameters, mut constructors] = [parameters, rest].map(|tokens| {
            let named = binders(tokens).0.into_iter();
            named.map(|(name, ty)| (name.into(), self.expr(ty))).collect::<Vec<_>>()
        });
        let (name, arity) = constructors.remove(0);
        let family = FamilyExpr { name, arity, constructors };
        let mut spec = self.state.elaborate_block(&parameters, &[family], recursion)?.spec;
        spec.primitive_record = recursion == Recursion::None;
        let inductive = self.state.signature().inductive(&spec)?.inductive(0).unwrap();
        self.name(inductive.name().as_str(), inductive.term());
        for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
            self.name(constructor.name().as_str(), constructor.term());
        }
        Ok(())
    }

    #[track_caller]
    pub fn axioms(&mut self, sketch: Sketch) {
        for (name, ty) in binders(sketch).0 {
            let ty = self.finished(&self.expr(ty), &Expected::Type).unwrap();
            let axiom = self.state.signature().assume(name, ty).unwrap();
            self.name(name, axiom.term());
        }
    }

    #[track_caller]
    pub fn define(&mut self, name: &str, body: Sketch) {
        let body = self.infer(body).unwrap();
        let ty = self.state.type_of(&self.context, &body).unwrap();
        let constant = self.state.signature().define(name, self.state.instantiate(&ty), body);
        self.name(name, constant.unwrap().term());
    }

    #[track_caller]
    pub fn recursive(&mut self, name: &str, fixpoint: Sketch) {
        let fixpoint = self.infer(fixpoint).unwrap();
        let constants = self.state.signature_mut().define_recursive(&[name.into()], &fixpoint);
        self.name(name, constants.unwrap()[0].term());
    }

    /// Adds variables to the context.
    #[track_caller]
    pub fn assume(&mut self, sketch: Sketch) {
        for (name, ty) in binders(sketch).0 {
            let ty = self.term(ty);
            self.context = self.context.assume(name, ty).0;
        }
    }

    /// Makes named holes in the present context.
    #[track_caller]
    pub fn holes(&mut self, sketch: Sketch) {
        for (name, ty) in binders(sketch).0 {
            let ty = self.term(ty);
            let hole = self.state.new_meta(&self.context, ty);
            self.name(name, hole);
        }
    }

    #[track_caller]
    pub fn coercion(&mut self, name: &str, argument: usize, arity: usize) -> Composites {
        let function = self[name].clone();
        let signature = self.state.signature_mut();
        let coercion = Coercion::new(signature, name, function, argument, arity).unwrap();
        let made =
            signature.add_coercion(coercion, &mut |name| (name.into(), name.into())).unwrap();
        made.constants
            .iter()
            .for_each(|(name, constant)| self.name(name.as_str(), constant.term()));
        made
    }

    /// A term that may still have holes.
    #[track_caller]
    pub fn term(&mut self, sketch: Sketch) -> Term {
        let found = self.state.elaborate(&self.context, &self.expr(sketch), &Expected::Anything);
        self.state.instantiate(&found.unwrap().term)
    }

    /// The kernel's type for a term of the context, with the context in front.
    #[track_caller]
    pub fn kernel_type(&self, term: &Term) -> Term {
        let closed = self.state.instantiate(&self.context.lambdas(0, term));
        self.state.signature().checker().query().infer(&closed).unwrap_or_else(|refusal| {
            let terms =
                refusal.terms().iter().map(|(role, term)| format!("\n{role}: {}", show(term)));
            panic!("{refusal}, in {}{}", show(term), terms.collect::<String>())
        })
    }

    /// Elaborates to the end. The kernel must agree with the term and its type.
    #[track_caller]
    pub fn finished(&mut self, expr: &Expr, expected: &Expected) -> Result<Term> {
        let mut state = self.state.clone();
        let found = state.elaborate(&self.context, expr, expected)?;
        let [term, ty] = state.finish([&found.term, &found.ty])?;
        self.state = state;
        let wanted = if let Expected::Of(ty) = expected { ty } else { &ty };
        let (found, wanted) =
            (self.kernel_type(&term), self.state.instantiate(&self.context.products(0, wanted)));
        assert!(self.state.signature().checker().query().subtype(&found, &wanted).unwrap());
        Ok(term)
    }

    #[track_caller]
    pub fn infer(&mut self, sketch: Sketch) -> Result<Term> {
        self.finished(&self.expr(sketch), &Expected::Anything)
    }

    #[track_caller]
    pub fn check(&mut self, sketch: Sketch, ty: Sketch) -> Result<Term> {
        let expected = Expected::Of(self.term(ty));
        self.finished(&self.expr(sketch), &expected)
    }

    /// Asserts that `term`, with its holes filled in, is written as `explicit`.
    #[track_caller]
    pub fn is(&mut self, term: &Term, explicit: Sketch) {
        let explicit = self.term(explicit);
        let term = self.state.instantiate(term);
        assert!(term == explicit, "{} is not {}", show(&term), show(&explicit));
    }

    #[track_caller]
    pub fn infers(&mut self, partial: Sketch, explicit: Sketch) {
        let term = self.infer(partial).unwrap();
        self.is(&term, explicit);
    }

    #[track_caller]
    pub fn checks(&mut self, partial: Sketch, ty: Sketch, explicit: Sketch) {
        let term = self.check(partial, ty).unwrap();
        self.is(&term, explicit);
    }

    /// Asserts the solution of a named hole.
    #[track_caller]
    pub fn solved(&mut self, hole: &str, explicit: Sketch) {
        self.is(&self[hole].clone(), explicit);
    }

    pub fn is_open(&self, hole: &str) -> bool {
        matches!(self.state.instantiate(&self[hole]).kind(), Kind::Hole(..))
    }

    /// Unifies. If no hole is left in the sides, the kernel must find them convertible.
    #[track_caller]
    pub fn unify(&mut self, left: Sketch, right: Sketch) -> Result<()> {
        let (left, right) = (self.term(left), self.term(right));
        self.state.unify(&self.context, &left, &right, Relation::Equal)?;
        let [a, b] =
            [&left, &right].map(|side| self.state.instantiate(&self.context.lambdas(0, side)));
        if !a.has_metas() && !b.has_metas() {
            assert!(self.state.signature().checker().query().convertible(&a, &b).unwrap());
        }
        Ok(())
    }

    #[track_caller]
    pub fn assign(&mut self, hole: &str, value: Sketch) -> Result<()> {
        let value = self.term(value);
        self.state.assign(id(&self[hole]), &value)
    }

    /// Asserts that the kernel computes `term` to `value`.
    #[track_caller]
    pub fn computes(&mut self, term: &Term, value: Sketch) {
        let value = self.term(value);
        let [a, b] = [term, &value].map(|side| self.context.lambdas(0, side));
        assert!(self.state.signature().checker().query().convertible(&a, &b).unwrap());
    }
}
