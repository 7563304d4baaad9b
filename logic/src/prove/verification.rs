//! Goes through a file, assuming what it assumes and verifying what it concludes.
//!
//! A conclusion that is an implication is verified as the file is: its assumptions are reachable
//! within it, and its own conclusions are verified in turn. Any other must be reached by the search.
//! A statement counts as verified only once the kernel has checked its theorem.

use plumbago_kernel::{Checker, Term};

use super::embedding::{Embedding, function};
use super::facts::{Evidence, Fact, FactId, Facts};
use super::formula::{Formula, Head};
use super::proof::Prover;
use super::scope::{Scope, Statement};
use super::search::{Answer, Derivation, Search};
use super::signature::Signature;
use super::tree::{Form, Node, Row, Tree};
use super::{Error, Fault, Justification, Limits, Outcome, Place, Report, Step, with_stack};

/// Reads `source`, and verifies each of its conclusions with `checker`.
///
/// # Errors
/// If the file is not well formed, or too large to read. Other failures are in the report.
pub fn check(source: &str, checker: &Checker, limits: Limits) -> Result<Report, Error> {
    check_in("", source, checker, limits)
}

/// The same, with `qualifier` before the kernel name of each declaration.
pub fn check_in(
    qualifier: &str,
    source: &str,
    checker: &Checker,
    limits: Limits,
) -> Result<Report, Error> {
    let tree = Tree::read(source, limits)?;
    let mut verifier = Verifier {
        tree: &tree,
        checker,
        limits,
        scope: Scope::new(&tree),
        facts: Facts::default(),
        embedding: Embedding::new(&tree, Signature::new(checker, qualifier), limits.term_nodes),
        assumptions: Vec::new(),
        steps: Vec::new(),
    };
    let stopped = match tree.top.form {
        Form::Group | Form::Implication => verifier.row(&tree.top).err(),
        // The language gives no meaning to a file that is any other formula.
        _ => None,
    };
    let Verifier { scope, embedding, assumptions, steps, .. } = verifier;
    let introductions = scope.introductions().collect();
    let declarations = embedding.into_declarations();
    Ok(Report { tree, introductions, assumptions, steps, stopped, declarations })
}

struct Verifier<'a> {
    tree: &'a Tree,
    checker: &'a Checker,
    limits: Limits,
    scope: Scope<'a>,
    facts: Facts,
    embedding: Embedding<'a>,
    assumptions: Vec<Place>,
    steps: Vec<Step>,
}

/// What became of a conclusion, before the kernel is asked.
enum Attempt {
    /// It has a proof, unless it rests on a failure.
    Justified(Justification, Option<Term>),
    Failed(Error),
}

impl<'a> Verifier<'a> {
    /// Verifies an implication. Returns its assumptions, without those that introduce a constant,
    /// and its conclusions. An error here ends the check.
    fn row(&mut self, row: &'a Row) -> Result<(Vec<Formula>, Vec<FactId>), Error> {
        let (assumptions, conclusions) = self.tree.halves(row);
        let assumed = self.assume(assumptions)?;
        let conclusions = self.tree.statements(conclusions);
        let concluded = conclusions.map(|(node, row)| with_stack(|| self.conclude(node, row)));
        Ok((assumed, concluded.collect::<Result<_, _>>()?))
    }

    fn assume(&mut self, items: &'a [Node]) -> Result<Vec<Formula>, Error> {
        let tree = self.tree;
        let statements = tree.statements(items).map(|(node, row)| self.scope.statement(node, row));
        let statements: Vec<Statement> = statements.collect();
        self.assumptions.extend(items.iter().map(|&node| tree.place(node)));
        // The constants come first, as the variables that they will be from outside.
        let (constants, others): (Vec<_>, Vec<_>) =
            statements.into_iter().partition(|it| self.scope.introduces(it.node, it.formula));
        let assumed = others.iter().map(|statement| statement.formula).collect();
        let mut facts = Vec::new();
        for statement in constants.into_iter().chain(others) {
            let Statement { node, formula, .. } = statement;
            let at = |fault: Fault| fault.at(tree.span(node));
            if self.scope.introduces(node, formula) {
                self.embedding.introduce(node).map_err(at)?;
            }
            let evidence =
                self.embedding.assume(&self.scope.formulas, node, formula).map_err(at)?;
            facts.push(Fact { statement, evidence: Some(evidence) });
        }
        facts.sort_by_key(|fact| fact.statement.node);
        for fact in facts {
            self.facts.add(fact, tree, &self.scope.formulas);
        }
        Ok(assumed)
    }

    fn conclude(&mut self, node: Node, row: &'a Row) -> Result<FactId, Error> {
        let tree = self.tree;
        let at = |fault: Fault| fault.at(tree.span(node));
        let (statement, attempt) = if row.form == Form::Implication {
            self.implication(node, row)?
        } else {
            let statement = self.scope.statement(node, row);
            let attempt = self.reach(&statement).map_err(at)?;
            (statement, attempt)
        };
        let (formulas, mut evidence) = (&self.scope.formulas, None);
        let outcome = match attempt {
            Attempt::Justified(justification, Some(proof)) => {
                let theorem = self.embedding.theorem(formulas, node, statement.formula, proof);
                let theorem = theorem.map_err(at)?;
                evidence = Some(Evidence::Proved(theorem.clone(), self.embedding.depth()));
                Outcome::Verified(justification, theorem)
            }
            Attempt::Justified(justification, None) => Outcome::Conditional(justification),
            Attempt::Failed(error) => Outcome::Failed(error),
        };
        self.steps.push(Step { place: tree.place(node), outcome });
        Ok(self.facts.add(Fact { statement, evidence }, tree, formulas))
    }

    //  Γ, x₁ … xₖ, A₁ … Aₙ, C₁ … Cⱼ₋₁ ⊢ Cⱼ   for each j
    //  ────────────────────────────────────────────────
    //         Γ ⊢ x₁ … xₖ A₁ … Aₙ => C₁ … Cₘ
    fn implication(&mut self, node: Node, row: &'a Row) -> Result<(Statement, Attempt), Error> {
        let (start, first, depth) = (self.scope.mark(), self.facts.next(), self.embedding.depth());
        let (mut parts, conclusions) = self.row(row)?;
        let mut proof = None;
        if conclusions.iter().all(|&fact| self.facts[fact].evidence.is_some()) {
            let together = self.prover().together(&conclusions);
            proof = Some(together.map_err(|fault| fault.at(self.tree.span(node)))?.0);
        }
        let context = self.embedding.leave(depth);
        let head = Head::Implication(parts.len());
        parts.extend(conclusions.iter().map(|&fact| self.facts[fact].statement.formula));
        self.facts.drop_from(first);
        let body = self.scope.formulas.make(head, parts);
        let proof = proof.map(|proof| function(&context, proof));
        Ok((self.scope.close(start, node, body), Attempt::Justified(Justification::Steps, proof)))
    }

    fn prover(&mut self) -> Prover<'_, 'a> {
        Prover {
            embedding: &mut self.embedding,
            formulas: &self.scope.formulas,
            facts: &self.facts,
        }
    }

    fn reach(&mut self, &Statement { node, formula, .. }: &Statement) -> Result<Attempt, Fault> {
        let span = self.tree.span(node);
        if self.scope.introduces(node, formula) {
            self.embedding.introduce(node)?;
            return Ok(Attempt::Failed(Fault::NewIdentifier.at(span)));
        }
        let (formulas, facts) = (&self.scope.formulas, &self.facts);
        let search = || Search::new(formulas, facts, self.checker, self.limits.comparisons);
        let answer = match search().run(formula) {
            Ok(Answer::Reached(derivation)) => {
                let proof = self.prover().derivation(&derivation)?;
                return Ok(Attempt::Justified(self.justification(&derivation), Some(proof)));
            }
            Ok(_) if facts.has_doubtful() => search().with_doubtful().run(formula),
            other => other,
        };
        Ok(match answer {
            Ok(Answer::Reached(found)) => Attempt::Justified(self.justification(&found), None),
            Ok(Answer::Unreachable(None)) => Attempt::Failed(Fault::Unverified.at(span)),
            Ok(Answer::Unreachable(Some(near))) => {
                let remark = "this would give it, but needs what is not directly reachable";
                Attempt::Failed(Fault::Unverified.at(span).beside(self.place(near).span, remark))
            }
            Err(Fault::Search) => Attempt::Failed(Fault::Search.at(span)),
            Err(fault) => return Err(fault),
        })
    }

    fn place(&self, fact: FactId) -> Place {
        self.tree.place(self.facts[fact].statement.node)
    }

    fn justification(&self, derivation: &Derivation) -> Justification {
        let formulas = &self.scope.formulas;
        let mut rest = &self.facts[derivation.source].statement.variables[..];
        let mut variables = Vec::new();
        for &(formula, rank) in &derivation.path {
            let entry = &formulas[formula];
            let passed: usize = entry.parts[..rank].iter().map(|&it| formulas[it].variables).sum();
            variables.extend(rest[..entry.head.binds()].iter().map(|&node| self.tree.place(node)));
            rest = &rest[entry.head.binds() + passed..];
        }
        let values = derivation.values.iter().map(|&fact| self.place(fact));
        Justification::Reached {
            source: self.place(derivation.source),
            substitution: variables.into_iter().zip(values).collect(),
            premises: derivation.premises.iter().map(|&(_, fact)| self.place(fact)).collect(),
        }
    }
}
