//! Terms, tactics and commands that are given one at a time, as text.

mod attempt;
mod loading;
mod setting;

use plumbago_elaborator::{Context, Elaborated, Expected, Fault, Goal, State};
use plumbago_kernel::{Reduction, Rule, Steps, Term};
use plumbago_tactics::{Proof, Run};

use crate::compile::Compiler;
use crate::diagnostic::Result;
use crate::parser::Parser;
use crate::print::Printer;
use crate::resolve::Resolver;
use crate::script::Script;
use crate::{Diagnostic, File, Options, Scope, Source, lexer, limits};
pub use attempt::{Attempt, Theorem};
pub use setting::{Partial, Setting};

/// A hypothesis, printed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hypothesis {
    /// Its name; or one that is made up, if it is hidden or has none.
    pub name: String,
    /// Its type.
    pub ty: String,
    /// Its value, if it is a local definition.
    pub value: Option<String>,
}

/// The largest term that is read back to see that its notation is safe, in bytes.
const VERIFIED: usize = 1 << 16;

fn listed(mut printer: Printer, context: &Context) -> Vec<Hypothesis> {
    let printed = printer.hypotheses(context, 0).into_iter();
    printed.map(|(name, ty, value)| Hypothesis { name, ty, value }).collect()
}

impl Scope {
    /// Runs `work` on what `parse` makes of `text`.
    fn with_parsed<P, T>(
        &self,
        text: &str,
        parse: fn(&mut Parser) -> Option<P>,
        work: impl FnOnce(&Source, P) -> Result<T>,
    ) -> Result<T> {
        if text.len() as u64 > limits::FILE_BYTES {
            return Err(Diagnostic::new("limit.size", "this text is too long"));
        }
        let source = Source::transient("input", text);
        let tokens = lexer::tokens(source.text(), 0..source.text().len(), true);
        let outcome = Parser::new(&source, &tokens, &self.grammar, 0)
            .whole(parse)
            .and_then(|parsed| work(&source, parsed));
        outcome.map_err(|error| {
            error.at(source.span(0..source.text().len())).located(&source, &self.sources)
        })
    }

    /// A state with no metavariable, over the declarations of this scope.
    pub fn state(&self) -> State {
        State::new(self.signature.clone())
    }

    /// Reads and elaborates a partial term, in a context of `state`. On failure nothing changes.
    pub fn elaborate(
        &self,
        state: &mut State,
        context: &Context,
        text: &str,
        expected: &Expected,
    ) -> Result<Elaborated> {
        self.with_parsed(
            text,
            |parser| parser.term(),
            |_, term| {
                let expr =
                    if context.is_empty() { Resolver::new(self) } else { Resolver::open(self) }
                        .expr(&term)?;
                state.elaborate(context, &expr, expected).map_err(|error| self.explain(&error))
            },
        )
    }

    /// Reads a closed term in which no metavariable is left. Gives it, its type, and a state with the
    /// universe constraints that they need.
    pub fn term(&self, text: &str) -> Result<(Term, Term, State)> {
        self.with_parsed(
            text,
            |parser| parser.term(),
            |_, term| {
                let (mut state, expr) = (self.state(), Resolver::new(self).expr(&term)?);
                let found = state.elaborate(&Context::default(), &expr, &Expected::Anything);
                let [term, ty] = found
                    .and_then(|found| state.finish([&found.term, &found.ty]))
                    .map_err(|error| self.explain(&error))?;
                Ok((term, ty, state))
            },
        )
    }

    /// Has the kernel check and reduce a closed term. Gives the result, its type, and the steps taken.
    pub fn evaluate(&self, text: &str, reduction: Reduction) -> Result<(Term, Term, Steps)> {
        let (term, ty, state) = self.term(text)?;
        let mut query = state.signature().checker().query();
        let reduced =
            query.reduce(&term, reduction).map_err(|error| self.explain(&error.into()))?;
        Ok((self.by_name(&reduced), ty, query.steps()))
    }

    /// `term` with each fixpoint replaced by the constant that is defined as it.
    fn by_name(&self, term: &Term) -> Term {
        let mut named = |part: &Term, _| {
            let plumbago_kernel::Kind::Fix(fix) = part.kind() else { return None };
            let full = &fix.functions[fix.selected].name;
            self.library
                .meanings(crate::names::short(full))
                .iter()
                .find(|meaning| crate::names::full_name(meaning) == Some(full))
                .cloned()
        };
        plumbago_elaborator::terms::rewrite(term, &mut named, &|same| same)
    }

    /// Starts a proof of a statement. Also gives the statement, and the term that will be its proof.
    pub fn start(&self, statement: &str) -> Result<(Proof, Term, Term)> {
        let mut state = self.state();
        let ty = self.elaborate(&mut state, &Context::default(), statement, &Expected::Type)?.term;
        state.settle().map_err(|error| self.explain(&error))?;
        let (proof, term) = Proof::start(state, self.library.clone(), &ty);
        Ok((proof, ty, term))
    }

    /// Runs tactics and punctuation on a proof, and gives the proof after them.
    pub fn run(&self, proof: &Proof, script: &str) -> Result<Proof> {
        Ok(self.follow(proof, script)?.0)
    }

    /// The same. Also gives this scope preferring the meanings that were used, as a file's would.
    fn follow(&self, proof: &Proof, script: &str) -> Result<(Proof, Scope)> {
        self.with_parsed(
            script,
            |parser| parser.script(),
            |source, steps| {
                let (mut script, mut scope) = (Script::new(proof.clone(), false), self.clone());
                for step in &steps {
                    self.go_on().map_err(|error| error.at(step.span))?;
                    script.step(&scope, source, step)?;
                    scope.prefer_as_in_text(source.slice(step.span), || {
                        let (state, steps) = (script.proof.state(), script.proof.steps());
                        let solutions = steps.filter_map(|done| state.solution(done.goal.id));
                        solutions.map(|solution| state.instantiate(solution)).collect()
                    });
                }
                Ok((script.proof, scope))
            },
        )
    }

    fn prefer_as_in_text(&mut self, text: &str, terms: impl FnOnce() -> Vec<Term>) {
        self.prefer_as_in(&lexer::tokens(text, 0..text.len(), true), terms);
    }

    /// Reads a tactic of Hitac, to be run or stepped with the definitions of this scope.
    pub fn hitac(&self, text: &str) -> Result<Run> {
        self.with_parsed(
            text,
            |parser| parser.hitac(),
            |source, tactic| Compiler { scope: self, source, defining: &[] }.run(&tactic),
        )
    }

    /// Checks commands as a file of this `module` that begins in this scope, and includes no other.
    pub fn extend(&self, module: &str, text: &str, options: &Options) -> File {
        let mut file = self.go_through_text(module, text, options, &|| false);
        file.scope.interrupt_when(|| false);
        file
    }

    /// Fails if this scope has been [told to give up](Scope::interrupt_when).
    fn go_on(&self) -> Result<()> {
        if self.signature.checker().is_interrupted() { Err(self.interruption()) } else { Ok(()) }
    }

    fn interruption(&self) -> Diagnostic {
        self.explain(&Fault::Kernel(Rule::Interrupted).into())
    }

    /// `term` as text that is read back as the same term, unless it has metavariables. Notation is
    /// used if what that leaves out is inferred again. Beyond `nodes` nodes, `…` stands for the
    /// rest.
    pub fn print(&self, context: &Context, term: &Term, nodes: usize) -> String {
        let text = self.notation(context, term, nodes);
        let read_back = || {
            let mut state = self.state();
            let found = self.elaborate(&mut state, context, &text, &Expected::Anything).ok()?;
            state.finish([&found.term]).ok()
        };
        let explicit = |term: &Term| Printer::new(self, context, nodes, true).text(term);
        if term.has_metas()
            || text.len() > VERIFIED
            || text.contains('…')
            || read_back().is_some_and(|[read]| read == *term || explicit(&read) == explicit(term))
        {
            return text;
        }
        explicit(term)
    }

    /// `term` in notation, whatever that leaves out. Beyond `nodes` nodes, `…` stands for the rest.
    pub fn notation(&self, context: &Context, term: &Term, nodes: usize) -> String {
        Printer::new(self, context, nodes, false).text(term)
    }

    /// `term` for people: always in notation, and cut short if it is large.
    pub fn show(&self, context: &Context, term: &Term) -> String {
        Printer::brief(self, context).text(term)
    }

    /// The hypotheses of a context for people, the outermost first.
    pub fn hypotheses(&self, context: &Context) -> Vec<Hypothesis> {
        listed(Printer::brief(self, context), context)
    }

    /// The same, with each term cut short only beyond `nodes` nodes.
    pub fn hypotheses_within(&self, context: &Context, nodes: usize) -> Vec<Hypothesis> {
        listed(Printer::new(self, context, nodes, false), context)
    }

    /// A goal for people: a line for each hypothesis, and one for the statement.
    pub fn print_goal(&self, goal: &Goal) -> String {
        Printer::brief(self, &goal.context).sequent(&goal.context, &goal.ty)
    }
}
