//! Going through the commands of one file.

use std::sync::Arc;
use std::time::Instant;

use plumbago_elaborator::Span;
use plumbago_kernel::{Kind, Name, Term};
use rustc_hash::FxHashMap;

use crate::command::{Command, Named};
use crate::declaration::Form;
use crate::declare::Open;
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::parser::{Parser, next_command};
use crate::scope::{Addition, Module};
use crate::{Declaration, Diagnostic, Options, Scope, Source, Verdict, names};

/// The module that a path names.
pub(crate) type Includes<'i> = &'i dyn Fn(&Named) -> Result<Arc<Module>>;

pub(crate) struct Document<'d> {
    pub source: Arc<Source>,
    pub module: Name,
    pub options: &'d Options,
    pub scope: Scope,
    pub additions: Vec<Addition>,
    pub declarations: Vec<Declaration>,
    pub warnings: Vec<Diagnostic>,
    /// The definition whose script is being run.
    pub open: Option<Open>,
    /// Where each constant of this file is declared, and each inductive type. They may share a name.
    declared: [FxHashMap<Name, Option<Span>>; 2],
    started: Instant,
    refusals: usize,
    stopped: bool,
}

impl<'d> Document<'d> {
    pub fn new(
        source: Arc<Source>,
        module: Name,
        scope: Scope,
        options: &'d Options,
    ) -> Document<'d> {
        let (additions, declarations, warnings, open, declared, refusals, stopped) =
            Default::default();
        Document {
            source,
            module,
            options,
            scope,
            additions,
            declarations,
            warnings,
            open,
            declared,
            started: Instant::now(),
            refusals,
            stopped,
        }
    }

    /// Goes through a `.rules` file. Says whether checking may go on after it.
    pub fn run_rules(&mut self, logic: &Arc<Module>) -> bool {
        if let Err(error) = self.specification(logic) {
            self.refuse(None, "", error.at(self.source.span(0..0)), None);
        }
        !self.stopped
    }

    /// Says whether it got to the end.
    pub fn run(
        &mut self,
        tokens: &[Token],
        includes: Includes,
        cancelled: &dyn Fn() -> bool,
    ) -> bool {
        let mut at = 0;
        while at + 1 < tokens.len() && !self.stopped && !cancelled() {
            at = self.command(tokens, at, includes);
        }
        if !cancelled() {
            let last = &tokens[tokens.len().saturating_sub(2)];
            self.leave_unfinished(self.source.span(last.start as usize..last.end as usize));
        }
        !self.stopped && !cancelled()
    }

    /// Does the command or step that begins at a token, and gives the token to go on from.
    fn command(&mut self, tokens: &[Token], first: usize, includes: Includes) -> usize {
        if self.open.is_none() {
            self.started = Instant::now();
            if self.options.timeout.is_some() {
                self.scope.interrupt_when(self.deadline());
            }
        }
        let mut parser = Parser::new(&self.source, tokens, &self.scope.grammar, first);
        let parsed = parser.run(|parser| parser.command(self.open.is_some()));
        let (span, name, next) = (parser.since(first), parser.declaring.take(), parser.at);
        if self.open.is_some()
            && (name.is_some()
                || !matches!(parsed, Err(_) | Ok(Command::Step(_) | Command::Qed(_))))
        {
            self.leave_unfinished(
                self.source.span(tokens[first].start as usize..tokens[first].end as usize),
            );
            return first;
        }
        let declared = self.declarations.len();
        let (next, refusals) = (if parsed.is_ok() { next } else { first + 1 }, self.refusals);
        let outcome = parsed.and_then(|command| self.execute(command, span, includes));
        if outcome.is_ok() && self.refusals == refusals {
            self.follow_usage(&tokens[first..next], declared);
            return next;
        }
        // What is left of the command is passed over, with its script.
        let mut resumed = next_command(self.source.text(), tokens, next);
        let ending = [first, resumed]
            .into_iter()
            .find(|at| tokens[*at].is("qed") || tokens[*at].is("defined"));
        if let Some(ending) = ending {
            resumed = next_command(self.source.text(), tokens, ending + 1);
        }
        match outcome {
            Err(error) if self.open.is_some() => {
                self.abandon(error.at(span), ending.is_none_or(|at| !tokens[at + 1].is("-")))
            }
            Err(error) => self.refuse(name.as_ref(), "", error.at(span), None),
            Ok(()) => {}
        }
        resumed
    }

    /// The meaning that a name has just been used in is preferred from now on, in this file.
    /// The declarations from `first` on are those that the `written` command made.
    fn follow_usage(&mut self, written: &[Token], first: usize) {
        let (open, made) = (&self.open, &self.declarations[first..]);
        let stated = |declaration: &Declaration| match declaration.term.as_ref()?.kind() {
            Kind::Constant(constant, _) if !declaration.is_generated() => {
                Some([Some(constant.ty().clone()), constant.definition().cloned()])
            }
            _ => None,
        };
        // A name that is being declared is preferred in any case.
        if made.iter().all(|declaration| {
            self.scope.library.meanings(names::short(&declaration.name)).len() < 2
        }) {
            self.scope.prefer_as_in(written, || {
                open.as_ref().map_or_else(
                    || made.iter().filter_map(stated).flatten().flatten().collect(),
                    Open::latest,
                )
            });
        }
    }

    /// Says whether a declaration that starts now has taken too long.
    pub fn deadline(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let deadline = self.options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        move || deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    fn execute(&mut self, command: Command, span: Span, includes: Includes) -> Result<()> {
        match command {
            Command::Include(path, preferences) => {
                self.include(&includes(&path)?, preferences, span)
            }
            Command::Define(definition) => self.define(&definition),
            Command::Step(step) => self.step(&step),
            Command::Qed(indexed) => self.conclude(indexed, span),
            Command::Inductive(types) => self.inductive(&types),
            Command::Universes(pair) => self.order_universes(pair, span),
            Command::Coercion { name, composites, long } => {
                self.coercion(&name, composites, long.as_deref())
            }
            Command::Hint(priority, statement) => self.hint(priority, &statement),
            Command::Notation(rule) => {
                rule.map_or(Ok(()), |rule| self.add(Addition::Rule(Arc::new(rule))))
            }
            Command::Interpretation { description, symbol, parameters, body } => {
                self.interpretation(description, symbol, &parameters, &body)
            }
            Command::Alias(alias) => self.alias(&alias),
            Command::Inverter { name, inductive, selection, sort } => {
                self.inverter(&name, &inductive, selection.as_ref(), sort.as_ref())
            }
            Command::Discriminator(inductive) => self.discriminator(&inductive),
            Command::Tactics(definitions) => self.tactics(&definitions),
        }
    }

    pub fn include(&mut self, module: &Arc<Module>, preferences: bool, span: Span) -> Result<()> {
        self.scope.include(module, span)?;
        self.additions.push(Addition::Include(module.clone()));
        let preferred = |addition: &&Addition| {
            preferences && matches!(addition, Addition::Name(..) | Addition::Interpretation(_))
        };
        module
            .additions
            .iter()
            .filter(preferred)
            .try_for_each(|addition| self.add(addition.clone()))
    }

    pub fn add(&mut self, addition: Addition) -> Result<()> {
        self.scope.add(&addition)?;
        self.additions.push(addition);
        Ok(())
    }

    /// The name that the kernel knows `name` by.
    pub fn full(&self, name: impl std::fmt::Display) -> Name {
        format!("{}.{name}", self.module).into()
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.declared[0].contains_key(name)
    }

    /// Refuses names that this file has already, or that repeat.
    pub fn vacant<'n>(&self, names: impl IntoIterator<Item = &'n Named>) -> Result<()> {
        distinct(names, |name| self.declared[0].get(name).copied())
    }

    /// The same for the names of inductive types.
    pub fn vacant_types<'n>(&self, names: impl IntoIterator<Item = &'n Named>) -> Result<()> {
        distinct(names, |name| self.declared[1].get(name).copied())
    }

    /// Brings a global into scope, and within the reach of automation if it is `indexed`.
    pub fn publish(
        &mut self,
        name: &str,
        span: Option<Span>,
        term: &Term,
        indexed: bool,
    ) -> Result<()> {
        self.declared[usize::from(matches!(term.kind(), Kind::Inductive(..)))]
            .insert(name.into(), span);
        self.introduce(name, term, indexed)
    }

    /// The same for a constructor, whose name belongs to its type and may be used again.
    pub fn introduce(&mut self, name: &str, term: &Term, indexed: bool) -> Result<()> {
        self.add(Addition::Name(name.into(), term.clone()))?;
        if indexed {
            let lemma = self.scope.library.lemma(term);
            self.add(Addition::Lemma(lemma))?;
        }
        Ok(())
    }

    pub fn report(&mut self, mut declaration: Declaration) {
        declaration.elapsed = self.started.elapsed();
        self.started = Instant::now();
        self.declarations.push(declaration);
    }

    /// Reports a refusal. `assumed` is what stands in for the declaration from now on.
    pub fn refuse(
        &mut self,
        name: Option<&Name>,
        keyword: &'static str,
        error: Diagnostic,
        assumed: Option<Term>,
    ) {
        let name = name.map_or_else(|| self.module.clone(), |name| self.full(name));
        let verdict = Verdict::Refused(error.located(&self.source, &self.scope.sources));
        self.report(Declaration::new(name, verdict, assumed, Form { keyword, ..Form::default() }));
        self.refusals += 1;
        self.stopped |= !self.options.keep_going;
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(
            warning.graded(crate::Severity::Warning).located(&self.source, &self.scope.sources),
        );
    }
}

/// Refuses names that repeat, or that are `taken`: at a place, or by something generated.
pub(crate) fn distinct<'n>(
    names: impl IntoIterator<Item = &'n Named>,
    taken: impl Fn(&Name) -> Option<Option<Span>>,
) -> Result<()> {
    let mut new = FxHashMap::default();
    for Named { name, span } in names {
        if let Some(first) = taken(name).or(new.insert(name, Some(*span))) {
            let error = Diagnostic::new(
                "name.duplicate",
                format!("`{name}` is already declared in this file"),
            )
            .at(*span);
            return Err(first
                .into_iter()
                .fold(error, |error, first| error.also(first, "it is declared here")));
        }
    }
    Ok(())
}
