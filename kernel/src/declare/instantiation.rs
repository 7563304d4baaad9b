//! What holds of some declarations holds of any others that fit them.
//!
//! An instantiation maps declarations to declarations. `g'` *fits* `g` if, once everything that
//! `g` visibly mentions has been mapped, `g'` can do all that `g` can: its type is a subtype, it
//! unfolds to the same term if `g` unfolds, and it has the same constructors and eliminations if
//! `g` is inductive. Typing is stable under such a map. That gives two rules, which are all that
//! functors and sealed modules need:
//!
//! - the image of a theorem or definition is one too, and need not be checked again;
//! - assumptions that are mapped to older declarations are no axioms: those are a model of them.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::checker::Survey;
use crate::limits::with_stack;
use crate::machine::goal::Relation::{self, Equal, Subtype};
use crate::machine::heap::{Cell, Env};
use crate::machine::session::Session;
use crate::syntax::global::{Body, ConstantData, Header, Realisation};
use crate::{
    Basis, Block, Checker, Constant, Entry, Global, Kind, Moment, Recursion, Result, Rule, Sort,
    Statement, Term,
};

/// Proposes the image of a declaration; `None` proposes the declaration itself.
pub type Choice<'c> = &'c mut dyn FnMut(&Global) -> Option<Global>;

/// A map from declarations to declarations that have been checked to fit them.
pub struct Instantiation {
    checker: Checker,
    /// Older declarations stay as they are. They mention only older ones, so they fit themselves.
    horizon: Moment,
    /// By the address of the source, which the entry keeps alive.
    images: FxHashMap<usize, (Global, Global)>,
}

impl Instantiation {
    /// An empty map, which may move what was declared after `horizon`.
    pub fn new(checker: Checker, horizon: Moment) -> Instantiation {
        Instantiation { checker, horizon, images: FxHashMap::default() }
    }

    /// Checks that `target` fits `source`, and makes it the image if `source` has none yet.
    /// `choose` is asked for the images of what `source` mentions.
    pub fn fit(&mut self, source: &Global, target: &Global, choose: Choice) -> Result<()> {
        self.checker.environment.require(target)?;
        let image = self
            .image(source, &mut |g| if g == source { Some(target.clone()) } else { choose(g) })?;
        match (&image, target) {
            _ if image == *target => Ok(()),
            (Global::Constant(image), Global::Constant(target)) => {
                let headers = [image, target].map(|constant| &constant.0.header);
                let mut session = self.session(headers[0], headers[1])?;
                let instance = session.tables.instantiate(&image.identity(), Default::default());
                let [existing, other] =
                    [image, target].map(|constant| session.constant(constant, instance));
                let ty = session.infer(existing)?;
                session.check(other, ty, Rule::Fit)?;
                session.require_related(other, existing, Equal, image.name())
            }
            _ => Err(does_not_fit(
                source,
                "it must be the same inductive type as the one it is an alias of",
            )),
        }
    }

    /// Declares `statement`, which must follow from the image of the theorem `original`.
    /// It binds the same sort variables, and is proved just when the original is.
    pub fn theorem(
        &mut self,
        original: &Constant,
        statement: Statement,
        choose: Choice,
    ) -> Result<Constant> {
        let source = Global::from(original.clone());
        let Body::Opaque(proof) = &original.0.body else {
            return Err(does_not_fit(&source, "it is no theorem"));
        };
        let (uses, body) = (self.uses(&source, &statement, choose)?, Body::Opaque(proof.clone()));
        if self.is_image(original.ty(), &statement.ty) {
            return Ok(self.copy(original, statement, body, uses));
        }
        let mut survey = self.checker.survey(&[&statement.ty], &[])?;
        survey.uses.extend(uses);
        let theorem = self.checker_like(original).admit(statement, body, survey)?;
        let terms = [&self.rename(original.ty()), theorem.ty()];
        self.relate(terms, Subtype, &source).map(|()| theorem.clone())
    }

    /// Declares a definition whose statement and body are the images of those of `original`,
    /// and so need no typing.
    pub fn definition(
        &mut self,
        original: &Constant,
        statement: Statement,
        body: Term,
        choose: Choice,
    ) -> Result<Constant> {
        let source = Global::from(original.clone());
        let uses = self.uses(&source, &statement, choose)?;
        let same_body =
            || original.definition().is_some_and(|definition| self.is_image(definition, &body));
        if !(self.is_image(original.ty(), &statement.ty) && same_body()) {
            return Err(does_not_fit(&source, "it is not the same definition"));
        }
        let copy = self.copy(original, statement, Body::Defined(body), uses);
        if source.header().moment >= self.horizon {
            self.images.entry(source.address()).or_insert((source, copy.clone().into()));
        }
        Ok(copy)
    }

    /// The images of all that `source` mentions, for a copy of it with this statement.
    fn uses(
        &mut self,
        source: &Global,
        statement: &Statement,
        choose: Choice,
    ) -> Result<Vec<Global>> {
        let header = source.header();
        self.checker.environment.require(source)?;
        if ![Basis::Checked, self.checker.basis].contains(&header.basis)
            || header.levels != statement.levels
        {
            return Err(does_not_fit(
                source,
                "it is not a checked statement over the same universes",
            ));
        }
        header.uses.iter().map(|used| self.image(used, choose)).collect()
    }

    fn copy(
        &self,
        original: &Constant,
        statement: Statement,
        body: Body,
        uses: Vec<Global>,
    ) -> Constant {
        let (Statement { name, levels, ty, .. }, data) = (statement, &original.0);
        let strict = ty.summary().strict()
            || matches!(&body, Body::Defined(term) if term.summary().strict());
        let survey = Survey { uses, visible_uses: data.header.visible_uses, size: 0, strict };
        let header = self.checker_like(original).header(name, levels, survey);
        let (ConstantData { quality, proofs, height, .. }, unused) = (&**data, OnceLock::new());
        let (quality, proofs, height) = (*quality, *proofs, *height);
        Constant(Arc::new(ConstantData { ty, body, quality, proofs, height, unused, header }))
    }

    /// The checker for a copy of `original`.
    fn checker_like(&self, original: &Constant) -> Checker {
        self.checker.clone().with_qualities(original.qualities().clone())
    }

    /// Records that each moved declaration stands for its image. The images must be older than
    /// the horizon, so that they cannot rest on what they justify, and nothing can stand for two.
    /// An [`Audit`](crate::Audit) believes this only where the constraints of the checker hold.
    pub fn realise(self) -> Result<()> {
        if let Some((source, _)) =
            self.images.values().find(|(_, to)| to.header().moment >= self.horizon)
        {
            return Err(does_not_fit(source, "its image is not older than it"));
        }
        // Oldest first: nothing is realised unless all that it mentions was, by this same map.
        let mut pairs: Vec<_> = self.images.into_values().collect();
        pairs.sort_by_key(|(source, _)| source.header().moment);
        pairs.into_iter().try_for_each(|(source, image)| {
            let (basis, layer) = (self.checker.basis, self.checker.environment.layer());
            let realised = source.header().realisation.set(Realisation { image, basis, layer });
            realised.map_err(|_| does_not_fit(&source, "it already stands for another declaration"))
        })
    }

    fn image(&mut self, source: &Global, choose: Choice) -> Result<Global> {
        let header = source.header();
        if header.moment < self.horizon {
            return self.checker.environment.require(source).map(|()| source.clone());
        }
        if let Some((_, image)) = self.images.get(&source.address()) {
            return Ok(image.clone());
        }
        let mut moved = false;
        for used in &header.uses[..header.visible_uses] {
            moved |= with_stack(|| self.image(used, choose))? != *used;
        }
        let target = choose(source).unwrap_or_else(|| source.clone());
        [source, &target]
            .into_iter()
            .try_for_each(|global| self.checker.environment.require(global))?;
        match (source, &target) {
            _ if !moved && *source == target => {}
            (Global::Constant(constant), Global::Constant(other)) => {
                self.fit_constant(constant, other)?
            }
            (Global::Block(block), Global::Block(other)) => self.fit_block(block, other)?,
            _ => {
                return Err(does_not_fit(
                    source,
                    "one is a constant and the other an inductive type",
                ));
            }
        }
        self.images.insert(source.address(), (source.clone(), target.clone()));
        Ok(target)
    }

    fn fit_constant(&self, source: &Constant, target: &Constant) -> Result<()> {
        let global = Global::from(source.clone());
        if (source.levels(), source.qualities()) != (target.levels(), target.qualities()) {
            self.session(&source.0.header, &target.0.header)?;
        }
        if !self.is_image(source.ty(), target.ty()) {
            self.relate([target.ty(), &self.rename(source.ty())], Subtype, &global)?;
        }
        match (&source.0.body, &target.0.body) {
            (Body::Assumed | Body::Opaque(_), _) => Ok(()),
            (Body::Defined(body), Body::Defined(other)) if self.is_image(body, other) => Ok(()),
            (Body::Defined(body), _) => {
                let target = Term::new(Kind::Constant(target.clone(), source.identity()));
                self.relate([&target, &self.rename(body)], Equal, &global)
            }
            (Body::Operation(operation), Body::Operation(other))
                if operation.primitive == other.primitive =>
            {
                Ok(())
            }
            _ => Err(does_not_fit(&global, "it must be the same primitive")),
        }
    }

    fn fit_block(&self, source: &Block, target: &Block) -> Result<()> {
        let global = Global::from(source.clone());
        if let Some(difference) = difference(source, target) {
            return Err(does_not_fit(&global, difference));
        }
        let rename_all = |entries: &[Entry]| -> Vec<Entry> {
            let rename = |Entry { name, ty, value }: &Entry| Entry {
                name: name.clone(),
                ty: self.rename(ty),
                value: value.as_ref().map(|value| self.rename(value)),
            };
            entries.iter().map(rename).collect()
        };
        let (required, other) = (&source.0, &target.0);
        let parameters = rename_all(&required.parameters);
        let families = required.families.iter().zip(&other.families);
        let constructors = required.constructors.iter().zip(&other.constructors);
        let parts = (families.map(|(a, b)| (&a.ty, &a.indices, &b.ty, &b.indices, Subtype)))
            .chain(constructors.map(|(a, b)| (&a.ty, &a.fields, &b.ty, &b.fields, Equal)));
        let parts: Vec<_> =
            parts.map(|p| (self.rename(p.0), rename_all(p.1), p.2, p.3, p.4)).collect();

        let mut session = self.session(&required.header, &other.header)?;
        let instance = session.tables.instantiate(&source.identity(), Default::default());
        let env = session.block_env(target, instance);
        let bound = session.bind_entries(&parameters, env, &[], &[]);
        let other_env = session.bind_entries(&other.parameters, env, &bound.arguments, &[]).env;
        for (ty, entries, other_ty, other_entries, relation) in &parts {
            let (ty, other_ty) = (session.share(ty, env), session.share(other_ty, env));
            session.require_related(other_ty, ty, *relation, source.name())?;
            // A match can read the local definitions among indices and fields.
            let left = session.bind_entries(entries, bound.env, &[], &[]);
            let right = session.bind_entries(other_entries, other_env, &left.arguments, &[]);
            for (a, b) in left.entries.iter().zip(&right.entries) {
                let (a_type, b_type) = (session.infer(*a)?, session.infer(*b)?);
                session.require_related(b_type, a_type, Subtype, source.name())?;
                session.require_related(*b, *a, Equal, source.name())?;
            }
        }
        // Template polymorphism is not compared. It is a rule that follows from the constructors,
        // which have just been found the same: what `source` was shown to allow, `target` does.
        Ok(())
    }

    /// A session under the variables of `source`, if they allow `target` to be used.
    fn session(&self, source: &Header, target: &Header) -> Result<Session<'_>> {
        let strict = source.strict || target.strict;
        let mut session = Session::new(&self.checker, self.checker.order_in(source)?, 16, strict);
        let instance = session.tables.instantiate(&source.identity(), Default::default());
        session.check_instance(target, instance).map(|()| session)
    }

    /// Checks that two terms are related, under the variables of the declaration `of`.
    fn relate(&self, terms: [&Term; 2], relation: Relation, of: &Global) -> Result<()> {
        let strict = terms.iter().any(|term| term.summary().strict());
        let order = self.checker.order_in(of.header())?;
        let mut session = Session::new(&self.checker, order, 16, strict);
        let [found, expected] = terms.map(|term| session.share(term, Env::EMPTY));
        session.require_related(found, expected, relation, of.name())
    }

    fn is_image(&self, term: &Term, image: &Term) -> bool {
        let map = |address| self.images.get(&address).map_or(address, |(_, image)| image.address());
        term.equals(image, false, &map)
    }

    /// The image of `term`, all of whose declarations have been mapped.
    fn rename(&self, term: &Term) -> Term {
        self.rename_shared(term, &mut FxHashMap::default())
    }

    fn rename_shared(&self, term: &Term, known: &mut FxHashMap<usize, Term>) -> Term {
        if let Some(image) = known.get(&term.address()) {
            return image.clone();
        }
        let mut kind =
            term.descend(|| term.kind().map_children(|child, _| self.rename_shared(child, known)));
        match (term.kind().global().and_then(|g| self.images.get(&g.address())), &mut kind) {
            (Some((_, Global::Constant(image))), Kind::Constant(constant, _)) => {
                *constant = image.clone()
            }
            (Some((_, Global::Block(image))), Kind::Inductive(inductive, _)) => {
                inductive.block = image.clone()
            }
            (Some((_, Global::Block(image))), Kind::Constructor(constructor, _)) => {
                constructor.block = image.clone()
            }
            (Some((_, Global::Block(image))), Kind::Project(projection, _)) => {
                projection.block = image.clone()
            }
            (Some((_, Global::Block(image))), Kind::Match(case)) => {
                case.inductive.block = image.clone()
            }
            _ => {}
        }
        known.entry(term.address()).or_insert(Term::new(kind)).clone()
    }
}

/// A way in which `target` lacks the form of `source`, or can do less.
fn difference(source: &Block, target: &Block) -> Option<&'static str> {
    fn pattern(entries: &[Entry]) -> impl Iterator<Item = bool> {
        entries.iter().map(|entry| entry.value.is_some())
    }
    let (required, other) = (&source.0, &target.0);
    let families = || required.families.iter().zip(&other.families);
    let same_form = (required.arity, required.families.len())
        == (other.arity, other.families.len())
        && families().all(|(a, b)| {
            a.constructors == b.constructors && pattern(&a.indices).eq(pattern(&b.indices))
        })
        && required
            .constructors
            .iter()
            .zip(&other.constructors)
            .all(|(a, b)| pattern(&a.fields).eq(pattern(&b.fields)));
    // With the same constructors, a type recurses just if the other does.
    let finite = |block: &Block| block.recursion() != Recursion::Coinductive;
    let recursion = finite(source) == finite(target) && (!required.eta || other.eta);
    let eliminations = families().all(|(a, b)| {
        b.eliminates_as_freely_as(a)
            && (!a.matched_by_type || b.matched_by_type)
            && (a.sort == Sort::SProp) == (b.sort == Sort::SProp)
    });
    let variance = required.variance.as_ref().is_none_or(|required| {
        other.variance.as_ref().is_some_and(|other| other.iter().zip(required).all(|(b, a)| b <= a))
    });
    let checks = [
        (same_form, "it must have the same parameters, indices, constructors and fields"),
        (
            families().all(|(a, b)| a.projections == b.projections),
            "both or neither must be a primitive record",
        ),
        (recursion, "it must recurse in the same way, and have eta if the other has"),
        (eliminations, "it must allow the same eliminations"),
        (required.uniform <= other.uniform, "it must have as many uniform parameters"),
        (variance, "it must be as cumulative"),
    ];
    checks.into_iter().find(|(holds, _)| !holds).map(|(_, difference)| difference)
}

fn does_not_fit(source: &Global, why: &str) -> crate::Error {
    Rule::Fit.because(format!("for {}, {why}", source.name()))
}

impl Session<'_> {
    fn require_related(
        &mut self,
        found: Cell,
        expected: Cell,
        by: Relation,
        name: &crate::Name,
    ) -> Result<()> {
        if self.convert(found, expected, by)? {
            return Ok(());
        }
        Err(self
            .refuse(Rule::Fit, &[("found", found), ("expected", expected)])
            .with_note(format!("it is {name}")))
    }
}
