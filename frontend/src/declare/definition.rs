//! Definitions, theorems, axioms and recursive functions.
//!
//! A statement and its body are elaborated together. The holes that are left are the goals of a
//! script, and `qed` hands the result to the kernel.

use std::sync::Arc;

use plumbago_elaborator::{Context, Expected, Expr, Recursive, Signature, Span, State};
use plumbago_kernel::{Constant, Fix, Kind, Name, Statement, Term};
use plumbago_tactics::Proof;

use crate::ast::{self, Ast, Branch};
use crate::command::{Definition, Function, Named, Step};
use crate::compile::described;
use crate::declaration::Form;
use crate::diagnostic::Result;
use crate::document::Document;
use crate::resolve::Resolver;
use crate::script::Script;
use crate::{Declaration, Diagnostic, Verdict};

/// A definition that has been elaborated, and may have holes.
#[derive(Clone)]
struct Draft {
    keyword: &'static str,
    recursive: bool,
    indexed: bool,
    names: Vec<Named>,
    /// The fixpoint, or the body.
    term: Term,
    ty: Term,
}

pub(crate) struct Open {
    draft: Draft,
    /// The state before the first step, from which the statement is assumed after a refusal.
    initial: State,
    /// There is none if the proof is passed over.
    script: Option<Script>,
    has_body: bool,
    stepped: bool,
}

impl Open {
    /// What the last command has added to the definition.
    pub fn latest(&self) -> Vec<Term> {
        let (true, Some(Script { proof, .. })) = (self.stepped, &self.script) else {
            return [&self.draft.ty, &self.draft.term]
                .map(|term| self.initial.instantiate(term))
                .into();
        };
        proof
            .steps()
            .filter_map(|step| proof.state().solution(step.goal.id))
            .map(|solution| proof.state().instantiate(solution))
            .collect()
    }
}

impl Document<'_> {
    fn expression(&self, Definition { recursive, functions, .. }: &Definition) -> Result<Expr> {
        let mut resolver = Resolver::new(&self.scope);
        let types: Vec<Expr> =
            functions.iter().map(|function| resolver.expr(&function.ty)).collect::<Result<_>>()?;
        if *recursive {
            functions.iter().for_each(|function| resolver.bind(&function.name.name));
        }
        let mut all = Vec::new();
        for (Function { name, body, decreasing, .. }, ty) in functions.iter().zip(types) {
            let body = body
                .as_ref()
                .map_or_else(|| Ok(Expr::hole().at(name.span)), |body| resolver.expr(body))?;
            all.push(Recursive { name: name.name.clone(), ty, body, decreasing: *decreasing });
        }
        Ok(if *recursive { Expr::fix(all, 0) } else { all[0].body.cast(all[0].ty.clone()) })
    }

    fn draft(&self, definition: &Definition) -> Result<(Draft, State)> {
        let (mut state, expr) =
            (State::new(self.scope.signature.clone()), self.expression(definition)?);
        let found = state.elaborate(&Context::default(), &expr, &Expected::Anything);
        let found = found
            .and_then(|found| state.settle().map(|()| found))
            .map_err(|error| self.scope.explain(&error))?;
        let term =
            if let Kind::Cast(body, ..) = found.term.kind() { body.clone() } else { found.term };
        let Definition { keyword, recursive, indexed, .. } = *definition;
        let names = definition.functions.iter().map(|function| function.name.clone()).collect();
        Ok((Draft { keyword, recursive, indexed, names, term, ty: found.ty }, state))
    }

    pub(crate) fn define(&mut self, definition: &Definition) -> Result<()> {
        self.vacant(definition.functions.iter().map(|function| &function.name))?;
        let bodies = definition.functions.iter().filter_map(|function| function.body.as_ref());
        bodies.for_each(|body| self.warn_of_nested_patterns(body));
        let defined = self.draft(definition).and_then(|(draft, state)| {
            self.begin(draft, state, definition.functions[0].body.is_some())
        });
        if let Err(error) = defined {
            let first = &definition.functions[0].name;
            let assumed: Vec<Option<Term>> =
                definition.functions.iter().map(|function| self.assume_written(function)).collect();
            self.refuse(
                Some(&first.name),
                definition.keyword,
                error.at(first.span),
                assumed[0].clone(),
            );
        }
        Ok(())
    }

    /// In `[ S O ⇒ … | _ ⇒ … ]`, `O` is a variable. That is seldom what is meant.
    fn warn_of_nested_patterns(&mut self, term: &Ast) {
        let branches =
            if let ast::Form::Match(case) = term.form() { &case.branches[..] } else { &[] };
        let constructor =
            |name: &Name| match self.scope.library.meanings(name.as_str()).first()?.kind() {
                Kind::Constructor(constructor, _) => Some(constructor.clone()),
                _ => None,
            };
        let misleading = |branch: &Branch| {
            let matched = constructor(branch.constructor.as_ref()?)?.inductive();
            let mut names = branch.variables.iter().map(|variable| variable.ident.name());
            let name = names.find(|name| {
                constructor(name).is_some_and(|candidate| {
                    candidate.inductive() == matched && candidate.fields().is_empty()
                })
            })?;
            let message = format!(
                "`{name}` is a new variable here, not the constructor: patterns do not nest"
            );
            Some(Diagnostic::new("match.variable", message).at(branch.span))
        };
        if branches.iter().any(|branch| branch.constructor.is_none()) {
            let warnings: Vec<_> = branches.iter().filter_map(misleading).collect();
            warnings.into_iter().for_each(|warning| self.warn(warning));
        }
        term.descend(|| term.form().each_part(|part| self.warn_of_nested_patterns(part)));
    }

    fn assume_written(&mut self, function: &Function) -> Option<Term> {
        if !self.options.keep_going {
            return None;
        }
        let mut state = State::new(self.scope.signature.clone());
        let expr = Resolver::new(&self.scope).expr(&function.ty).ok()?;
        state.signature_mut().interrupt_when(self.deadline());
        let ty = state.elaborate(&Context::default(), &expr, &Expected::Type).ok()?.term;
        self.assume(&function.name, state, &ty, true)
    }

    /// After a refusal, what comes later is checked as if the statement were an axiom.
    fn assume(&mut self, name: &Named, mut state: State, ty: &Term, indexed: bool) -> Option<Term> {
        state.signature_mut().interrupt_when(self.deadline());
        if !self.options.keep_going {
            return None;
        }
        let [ty] = state.finish([ty]).ok()?;
        let term = state.signature().assume(self.full(&name.name), ty).ok()?.term();
        *self.scope.signature_mut() = state.signature().clone();
        self.publish(name.name.as_str(), Some(name.span), &term, indexed).ok().map(|()| term)
    }

    fn begin(&mut self, draft: Draft, mut state: State, has_body: bool) -> Result<()> {
        if draft.keyword == "axiom" {
            let [ty] = state.finish([&draft.ty]).map_err(|error| self.scope.explain(&error))?;
            let constant = state
                .signature()
                .assume(self.full(&draft.names[0].name), ty)
                .map_err(|error| self.scope.explain(&error))?;
            return self.accept(
                &draft,
                state.signature().clone(),
                vec![constant],
                Verdict::Accepted,
                None,
            );
        } else if state.goal_count() == 0
            || has_body && state.clone().finish([&draft.term, &draft.ty]).is_ok()
        {
            return self.check(&draft, state, None);
        }
        let stated = || state.clone().finish([&draft.ty]).is_ok();
        let passed_over = self.options.skip_proofs
            && !self.options.needed.contains(&self.full(&draft.names[0].name))
            && draft.keyword != "definition"
            && !draft.recursive
            && stated();
        let mut script = Script::new(
            Proof::of_goals(state.clone(), self.scope.library.clone()),
            self.options.trace,
        );
        let first = &draft.names[0];
        if self
            .options
            .hiproofs
            .iter()
            .any(|name| name == first.name.as_str() || name == self.full(&first.name).as_str())
        {
            script.record(&self.scope, described(&self.source, first.name.as_str(), first.span));
        }
        self.open = Some(Open {
            draft,
            initial: state,
            script: (!passed_over).then_some(script),
            has_body,
            stepped: false,
        });
        Ok(())
    }

    pub(crate) fn step(&mut self, step: &Step) -> Result<()> {
        let Some(open) = &mut self.open else { return Ok(()) };
        open.stepped = true;
        open.script.as_mut().map_or(Ok(()), |script| script.step(&self.scope, &self.source, step))
    }

    /// `qed`. If it fails, the definition stays open, to be abandoned.
    pub(crate) fn conclude(&mut self, indexed: bool, span: Span) -> Result<()> {
        let Some(open) = &self.open else {
            return Err(Diagnostic::new("proof.closed", "there is no proof to end").at(span));
        };
        let draft = Draft { indexed: indexed && open.draft.indexed, ..open.draft.clone() };
        let explain = |error| self.scope.explain(&error).at(span);
        match open.script.clone() {
            Some(script) => {
                let ([term, ty], state) =
                    script.proof.finish([&draft.term, &draft.ty]).map_err(explain)?;
                self.check(&Draft { term, ty, ..draft }, state, Some(script))?;
            }
            None => {
                let mut state = open.initial.clone();
                let [ty] = state.finish([&draft.ty]).map_err(explain)?;
                let trusted = state
                    .signature()
                    .checker()
                    .trust_theorem(Statement::new(self.full(&draft.names[0].name), ty));
                let constant = trusted.map_err(|error| explain(error.into()))?;
                self.accept(
                    &draft,
                    state.signature().clone(),
                    vec![constant],
                    Verdict::Trusted,
                    None,
                )?;
            }
        }
        self.open = None;
        Ok(())
    }

    fn check(&mut self, draft: &Draft, mut state: State, script: Option<Script>) -> Result<()> {
        let explain = |error| self.scope.explain(&error).at(draft.names[0].span);
        let [term, ty] = state.finish([&draft.term, &draft.ty]).map_err(explain)?;
        let (mut signature, names) = (
            state.signature().clone(),
            draft.names.iter().map(|name| self.full(&name.name)).collect::<Vec<_>>(),
        );
        let constants = match term.kind() {
            Kind::Fix(fix) if draft.recursive => {
                let mut functions = fix.functions.clone();
                functions
                    .iter_mut()
                    .zip(&names)
                    .for_each(|(function, name)| function.name = name.clone());
                signature.define_recursive(
                    &names,
                    &Term::new(Kind::Fix(Box::new(Fix { functions, selected: 0 }))),
                )
            }
            _ => signature
                .define_inferring(names[0].clone(), ty.clone(), term.clone())
                .map(|constant| vec![constant]),
        };
        let constants = constants.map_err(|error| explain(error).about(&term).about(&ty))?;
        self.accept(draft, signature, constants, Verdict::Accepted, script)
    }

    fn accept(
        &mut self,
        draft: &Draft,
        signature: Signature,
        constants: Vec<Constant>,
        verdict: Verdict,
        mut script: Option<Script>,
    ) -> Result<()> {
        *self.scope.signature_mut() = signature;
        let block = if draft.recursive { constants.clone() } else { Vec::new() };
        let form = Form {
            keyword: draft.keyword,
            interactive: self.open.is_some(),
            block,
            ..Form::default()
        };
        for (name, constant) in draft.names.iter().zip(&constants) {
            self.publish(name.name.as_str(), Some(name.span), &constant.term(), draft.indexed)?;
            let mut declaration = Declaration::new(
                constant.name().clone(),
                verdict.clone(),
                Some(constant.term()),
                form.clone(),
            );
            if let Some(script) = script.take() {
                (declaration.hiproof, declaration.trace) =
                    (script.hiproof().map(Arc::new), script.trace.unwrap_or_default());
            }
            self.report(declaration);
        }
        Ok(())
    }

    /// Refuses the open definition. Automation may use its statement if it is `indexed`.
    pub(crate) fn abandon(&mut self, error: Diagnostic, indexed: bool) {
        let Some(Open { draft, initial, script, .. }) = self.open.take() else { return };
        let types = match draft.term.kind() {
            Kind::Fix(fix) if draft.recursive => {
                fix.functions.iter().map(|function| function.ty.clone()).collect()
            }
            _ => vec![draft.ty.clone()],
        };
        let assumed: Vec<_> = draft
            .names
            .iter()
            .zip(&types)
            .map(|(name, ty)| self.assume(name, initial.clone(), ty, indexed && draft.indexed))
            .collect();
        self.refuse(Some(&draft.names[0].name), draft.keyword, error, assumed[0].clone());
        if let (Some(last), Some(script)) = (self.declarations.last_mut(), script) {
            (last.hiproof, last.trace) =
                (script.hiproof().map(Arc::new), script.trace.unwrap_or_default());
        }
    }

    /// Refuses the open definition, if there is one, because what is at `span` comes before its `qed`.
    pub(crate) fn leave_unfinished(&mut self, span: Span) {
        let Some(Open { draft, initial, script, has_body, stepped }) = &self.open else { return };
        let name = &draft.names[0];
        let hole = if *has_body && !stepped {
            initial.clone().finish([&draft.term, &draft.ty]).err()
        } else {
            None
        };
        let error =
            hole.map(|error| self.scope.explain(&error).at(name.span)).unwrap_or_else(|| {
                let error = Diagnostic::new(
                    "proof.unfinished",
                    format!("the proof of `{}` has no `qed`", name.name),
                );
                let error = error.at(name.span).also(span, "it should have ended by here");
                let goal =
                    script.as_ref().and_then(|script| script.proof.goals().into_iter().next());
                goal.into_iter()
                    .fold(error, |error, goal| error.note("goal", self.scope.print_goal(&goal)))
            });
        self.abandon(error, true);
    }
}
