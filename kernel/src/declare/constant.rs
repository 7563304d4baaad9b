//! Declaring constants: assumptions, definitions, theorems and primitives.

use std::sync::{Arc, OnceLock};

use super::checker::Survey;
use crate::machine::heap::Env;
use crate::machine::reduction::is_cofix;
use crate::machine::session::Session;
use crate::syntax::global::{Body, ConstantData, Operation};
use crate::{
    Basis, Checker, Constant, Entry, Error, Global, LevelContext, Name, Primitive, ProofArguments,
    Reduction, Result, Rule, Term, Waivers,
};

/// A name and a closed type, over some universe variables.
#[derive(Clone, Debug)]
pub struct Statement {
    /// The name.
    pub name: Name,
    /// The universe variables.
    pub levels: LevelContext,
    /// The type.
    pub ty: Term,
    /// The least [height](Constant::height) that a definition gets. That only orders unfolding.
    pub least_height: u32,
}

impl Statement {
    /// A statement with no universe variable.
    pub fn new(name: impl Into<Name>, ty: Term) -> Statement {
        Statement { name: name.into(), levels: LevelContext::default(), ty, least_height: 0 }
    }
}

/// The opaque body of a theorem: `fun context => term`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// Binders around the term. It and the later entries refer to them with [`Term::free`], so
    /// that a subterm is the same node however many binders it stands under.
    pub context: Vec<Entry>,
    /// The term.
    pub term: Term,
    /// More universe variables, numbered after the statement's, which they may not constrain.
    pub private_levels: LevelContext,
}

impl From<Term> for Proof {
    fn from(term: Term) -> Proof {
        Proof { context: Vec::new(), term, private_levels: LevelContext::default() }
    }
}

/// The check of a theorem's proof, to be run on any thread. Until it has succeeded, no
/// [`Audit`](crate::Audit) can be had of anything that rests on the theorem.
#[must_use = "the theorem is not proved until its job has run"]
pub struct ProofJob {
    checker: Checker,
    theorem: Constant,
    proof: Proof,
    size: usize,
    strict: bool,
}

impl Checker {
    /// Checks and declares an axiom.
    pub fn assume(&self, statement: Statement) -> Result<Constant> {
        let survey = self.survey(&[&statement.ty], &[])?;
        self.admit(statement, Body::Assumed, survey)
    }

    /// Checks and declares a constant that unfolds to `body`.
    pub fn define(&self, statement: Statement, body: Term) -> Result<Constant> {
        let survey = self.survey(&[&statement.ty, &body], &[])?;
        self.admit(statement, Body::Defined(body), survey)
    }

    /// Checks the statement of a theorem and declares it, and hands back the check of its proof.
    pub fn theorem(
        &self,
        statement: Statement,
        proof: impl Into<Proof>,
    ) -> Result<(Constant, ProofJob)> {
        let proof = proof.into();
        let hidden: Vec<&Term> =
            proof.context.iter().flat_map(Entry::terms).chain([&proof.term]).collect();
        let survey = self.survey(&[&statement.ty], &hidden)?;
        let (size, strict) = (survey.size, survey.strict);
        let survey =
            Survey { size: size.min(64), strict: statement.ty.summary().strict(), ..survey };
        let theorem = self.admit(statement, Body::Opaque(Arc::default()), survey)?;
        Ok((theorem.clone(), ProofJob { checker: self.clone(), theorem, proof, size, strict }))
    }

    /// Checks the statement of a theorem and takes it on trust that it has a proof.
    pub fn trust_theorem(&self, statement: Statement) -> Result<Constant> {
        let survey = self.survey(&[&statement.ty], &[])?;
        self.admit(statement, Body::Opaque(Arc::new(OnceLock::from(Basis::Trusted))), survey)
    }

    /// Declares a primitive operation, whose type must be convertible with the one that the kernel
    /// knows. The inductive type that it returns, if any, is the one in the statement.
    pub fn primitive(&self, statement: Statement, primitive: Primitive) -> Result<Constant> {
        let survey = self.survey(&[&statement.ty], &[])?;
        let mut query = self.query().with_levels(statement.levels.clone());
        let declared = query.reduce(&statement.ty, Reduction::Full)?;
        let operation = Operation::new(primitive, &declared);
        if operation.ty(&self.environment) != Some((statement.levels.variables, declared))
            || self.qualities.variables > 0
        {
            return Err(Rule::Primitive.because(format!("it is {primitive:?}")));
        }
        self.admit(statement, Body::Operation(operation), survey)
    }

    // T : s    t : T
    // ──────────────
    //   c : T := t
    pub(super) fn admit(
        &self,
        statement: Statement,
        body: Body,
        survey: Survey,
    ) -> Result<Constant> {
        let Statement { name, levels, ty, least_height } = statement;
        let definition = if let Body::Defined(term) = &body { Some(term) } else { None };
        let open = |term: &Term| term.summary().bound > 0 || term.summary().positions();
        if open(&ty) || definition.is_some_and(open) {
            return Err(Rule::UnboundVariable.into());
        }
        let (mut quality, mut proofs) = (None, ProofArguments::default());
        let masked = self.environment.theory().irrelevant_arguments;
        let may_be_irrelevant = ty.summary().strict() || self.qualities.variables > 0;
        if self.basis != Basis::Trusted || may_be_irrelevant || masked {
            let mut session = self.session(&levels, &survey)?;
            let expected = session.share(&ty, Env::EMPTY);
            quality = Some(session.sort_of(expected)?.quality());
            if masked {
                proofs = session.proofs_of_type(expected)?;
            }
            if let Some(term) = definition
                && self.basis != Basis::Trusted
            {
                let term = session.share(term, Env::EMPTY);
                session.check(term, expected, Rule::Definition)?;
            }
        }
        let heights = survey.uses.iter().map(|used| match used {
            Global::Constant(constant) => constant.height().saturating_add(1),
            Global::Block(_) => 1,
        });
        let height = definition
            .filter(|term| !is_cofix(term))
            .map_or(0, |_| heights.fold(least_height.max(1), u32::max));
        let (header, unused) = (self.header(name, levels, survey), OnceLock::new());
        Ok(Constant(Arc::new(ConstantData { ty, body, quality, proofs, height, unused, header })))
    }
}

impl ProofJob {
    /// The theorem.
    pub fn theorem(&self) -> &Constant {
        &self.theorem
    }

    /// About how many nodes the proof has.
    pub fn size(&self) -> usize {
        self.size
    }

    /// This job, giving up as [`Checker::with_interrupt`] says.
    pub fn with_interrupt(
        self,
        interrupted: impl Fn() -> bool + Send + Sync + 'static,
    ) -> ProofJob {
        ProofJob { checker: self.checker.with_interrupt(interrupted), ..self }
    }

    /// This job, leaving checks out as [`Checker::waiving`] says.
    pub fn waiving(self, waivers: Waivers) -> ProofJob {
        ProofJob { checker: self.checker.waiving(waivers), ..self }
    }

    /// Checks the proof.
    pub fn run(&self) -> Result<()> {
        if self.checker.basis != Basis::Trusted {
            self.check()?;
        }
        if let Body::Opaque(basis) = &self.theorem.0.body {
            basis.get_or_init(|| self.checker.basis);
        }
        Ok(())
    }

    /// Gives up on the proof and takes the theorem on trust.
    pub fn trust(self) {
        if let Body::Opaque(basis) = &self.theorem.0.body {
            basis.get_or_init(|| Basis::Trusted);
        }
    }

    fn check(&self) -> Result<()> {
        let (public, private) = (self.theorem.levels(), &self.proof.private_levels);
        let mut order = self.checker.order(public)?;
        if *private != LevelContext::default() {
            let both = self.checker.order(&LevelContext {
                variables: public.variables.saturating_add(private.variables),
                constraints: [&*public.constraints, &private.constraints].concat(),
            })?;
            if let Some(excess) = both.excess_over(&order) {
                return Err(Error::from(Rule::PrivateConstraint).with_constraints(vec![excess]));
            }
            order = both;
        }
        let mut session = Session::new(&self.checker, order, self.size, self.strict);
        session.check_context(&self.proof.context)?;
        let term = session.share(&self.proof.term, Env::EMPTY);
        let ty = session.infer(term)?;
        let ty = session.arrows(&session.context.clone(), ty);
        let expected = session.share(self.theorem.ty(), Env::EMPTY);
        session.check_inferred(term, ty, expected, Rule::Definition)
    }
}
