//! Refining applications, from the left.

use plumbago_kernel::{Kind, Rule, Term};

use super::{Expected, Typed};
use crate::engine::{Effort, Engine};
use crate::expr::Form;
use crate::family::Family;
use crate::state::MetaKind;
use crate::terms::{Terms, beta};
use crate::typing::ResidualType;
use crate::unify::is_flexible;
use crate::{Context, Expr, Fault, Relation, Result, Unfold};

/// A function with the arguments so far.
#[derive(Clone)]
pub(super) struct Call {
    function: Term,
    given: Terms,
    pub ty: ResidualType,
    /// What the expected type says that the next arguments are, the next one last.
    parameters: Vec<Term>,
    /// Whether the places of the next arguments are a guess, which a `…` before them has made.
    pub guessed: bool,
}

impl Call {
    fn found(&self) -> Typed {
        Typed { term: self.function.apply(self.given.iter().cloned()), ty: self.ty.term() }
    }

    fn push_argument(&mut self, argument: Term) {
        self.ty.push_argument(argument.clone());
        self.given.push(argument);
    }
}

impl Engine {
    pub(super) fn application(
        &mut self,
        context: &Context,
        expr: &Expr,
        expected: &Expected,
    ) -> Result<Typed> {
        let (mut head, mut arguments) = (expr, Vec::new());
        loop {
            head = match head.form() {
                Form::App(function, first) => {
                    arguments.splice(0..0, first);
                    function
                }
                Form::Name(name, Some(global)) if context.find(name.as_str()).is_none() => global,
                Form::Overloaded(symbol) => {
                    match self.reading(context, head, symbol, &arguments, expected)? {
                        Some(reading) => reading,
                        None => return self.placeholder(context, expected),
                    }
                }
                _ => break,
            };
        }
        let only_dots = matches!(arguments.as_slice(), [only] if matches!(only.form(), Form::Dots));
        if arguments.is_empty() {
            return self.refine(context, head, expected);
        }
        // A function or a metavariable makes more of the expected type than its own type could.
        let mut first_error = None;
        if only_dots && !matches!(head.form(), Form::Name(..) | Form::Term(_)) {
            match self.recover(|engine| engine.refine(context, head, expected))? {
                Ok(found) => return Ok(found),
                Err(error) => first_error = Some(error),
            }
        }
        let call = self.call(context, head, expected, !only_dots)?;
        let first = self.state.next_meta();
        let found = self.with_parameters_or_not(context, call, &arguments, expected);
        let Typed { term, ty } = found
            .map_err(|error| if error.is_limit() { error } else { first_error.unwrap_or(error) })?;
        self.state.reverse_goals_since(first);
        Ok(Typed { term, ty })
    }

    /// A constructor whose arguments do not suit the expected parameters may still be coerced as a whole.
    fn with_parameters_or_not(
        &mut self,
        context: &Context,
        call: Call,
        arguments: &[&Expr],
        expected: &Expected,
    ) -> Result<Typed> {
        let (Kind::Constructor(constructor, _), false) =
            (call.function.kind(), call.parameters.is_empty())
        else {
            return self.arguments(context, call, arguments, expected);
        };
        let (inductive, count) =
            (constructor.inductive(), call.parameters.len() + constructor.indices().len());
        let retry = (self.effort == Effort::Everything)
            .then(|| (self.snapshot(), Call { parameters: Vec::new(), ..call.clone() }));
        self.arguments(context, call, arguments, expected).or_else(|error| {
            let built = inductive.term().apply(std::iter::repeat_n(Term::var(0), count));
            let worthwhile = !error.is_limit()
                && self.may_coerce_from(&built)
                && self.allows(Effort::Everything);
            let (true, Some((before, call))) = (worthwhile, retry) else { return Err(error) };
            self.restore(before);
            self.arguments(context, call, arguments, expected)
                .map_err(|second| if second.is_limit() { second } else { error })
        })
    }

    // The expected type gives a constructor its parameters before its other arguments are looked at:
    //
    //  B reduces to I ps is    c is a constructor of I    Γ ⊢ c ps es ⇐ B ⇝ t
    // ────────────────────────────────────────────────────────────────────────
    //                          Γ ⊢ c ? … ? es ⇐ B ⇝ t
    fn call(
        &mut self,
        context: &Context,
        head: &Expr,
        expected: &Expected,
        with_parameters: bool,
    ) -> Result<Call> {
        let (function, ty) = match head.form() {
            Form::Term(term) => (term.clone(), self.function_type(context, term)?),
            _ => self
                .refine(context, head, &Expected::Anything)
                .map(|found| (found.term, found.ty.into()))?,
        };
        let mut parameters = Vec::new();
        if let (Kind::Constructor(constructor, _), Expected::Of(ty), true) =
            (function.kind(), expected, with_parameters)
            && !constructor.inductive().block().parameters().is_empty()
            && let Some((family, _)) = Family::of(&self.state.whnf(context, ty, Unfold::All)?)
            && family.inductive == constructor.inductive()
        {
            parameters.extend(family.parameters.into_iter().rev());
        }
        Ok(Call { function, given: Terms::new(), ty, parameters, guessed: false })
    }

    pub(super) fn arguments(
        &mut self,
        context: &Context,
        mut call: Call,
        arguments: &[&Expr],
        expected: &Expected,
    ) -> Result<Typed> {
        for (at, argument) in arguments.iter().enumerate() {
            if matches!(argument.form(), Form::Dots) {
                let guess = u32::from(at + 1 < arguments.len());
                self.readings.guesses += guess;
                let found = self.saturate_dots(context, call, &arguments[at + 1..], expected);
                self.readings.guesses -= guess;
                return found;
            }
            self.argument(context, &mut call, argument)?;
        }
        let mut found = call.found();
        if is_flexible(&call.function) {
            found.term = beta(&self.state.instantiate_head(&call.function), &call.given);
        }
        self.force(context, found, expected)
    }

    //  Γ ⊢ e ⇒ f : T    T reduces to ∀ x : A, B    Γ ⊢ e' ⇐ A ⇝ a
    // ────────────────────────────────────────────────────────────
    //                  Γ ⊢ e e' ⇒ f a : B[x := a]
    pub(super) fn argument(
        &mut self,
        context: &Context,
        call: &mut Call,
        argument: &Expr,
    ) -> Result<()> {
        let Some((_, domain)) = call.ty.binder(&self.state, context, Unfold::All)? else {
            return self.unexpected_argument(context, call, argument);
        };
        let parameter = call.parameters.pop();
        let term = match (argument.form(), &parameter) {
            (Form::Hole(_), Some(parameter)) => self.head_beta(parameter),
            _ if call.guessed => self.check_guessed(context, argument, &domain)?,
            _ => self.check(context, argument, &domain)?,
        };
        // A parameter that differs is left for the result to complain of, or to be coerced.
        if let Some(parameter) = parameter
            && !self.attempt(|engine| engine.unify(context, &term, &parameter, Relation::Equal))?
        {
            if call.guessed {
                return Err(self
                    .mismatch(Fault::Unification, context)
                    .with("left", &term)
                    .with("right", &parameter));
            }
            call.parameters.clear();
        }
        call.push_argument(term);
        Ok(())
    }

    //  Γ ⊢ e ⇒ f : ?T    Γ ⊢ e' ⇒ a : A    Γ, x : A ⊢ ?B type fresh    Γ ⊢ ?T ≡ ∀ x : A, ?B
    // ──────────────────────────────────────────────────────────────────────────────────────
    //                              Γ ⊢ e e' ⇒ f a : ?B[x := a]
    /// The type of the function is no product. It is made one if it is a metavariable, or else
    /// coerced to one.
    fn unexpected_argument(
        &mut self,
        context: &Context,
        call: &mut Call,
        argument: &Expr,
    ) -> Result<()> {
        let function = call.found();
        let ty = self.state.whnf(context, &function.ty, Unfold::All)?;
        // After `…` that would make any number of metavariables fit, so it is not the first thing to try.
        if is_flexible(&ty) && (!call.guessed || self.allows(Effort::Coercions)) {
            let argument = self.refine(context, argument, &Expected::Anything)?;
            let domain = self.state.signature.round_type(&argument.ty, self.span)?;
            let (inner, _) = context.assume("x", domain);
            let codomain = self.state.fresh_meta(&inner, None, MetaKind::Type, self.span);
            let product = inner.products(context.len(), &codomain);
            self.require(context, &ty, &product, Relation::Equal)?;
            call.ty = product.into();
            call.push_argument(argument.term);
            return Ok(());
        }
        let Some(Typed { term, ty }) =
            self.coerce_to_function(context, &Typed { ty, ..function.clone() })?
        else {
            return Err(self
                .error(Fault::Kernel(Rule::NotAFunction), context)
                .with("term", &function.term)
                .with("its type", &function.ty));
        };
        *call = Call {
            function: term,
            given: Terms::new(),
            ty: ty.into(),
            parameters: Vec::new(),
            ..*call
        };
        self.argument(context, call, argument)
    }
}
