//! Which lemmas are proved, and what each may use.
//!
//! A lemma is proved when the kernel has accepted its script. It may use those proved before it;
//! one that is not yet proved may use them all. So there is no cycle, in whatever order they are
//! stated, and a proof that rests on an undone one waits until that is proved again.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use plumbago_frontend::Scope;
use plumbago_kernel::Audit;

use crate::refusal::{Refusal, Result, refuse};
use crate::replay::Replay;
use crate::script;
use crate::subject::Subject;
use crate::workbook::{Lemma, Workbook};

/// A scope is known by the scripts that made it.
type Key = u64;

pub fn digest(value: impl std::hash::Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

pub struct Work {
    pub scope: Scope,
    /// Of the scope and the statement.
    key: Key,
    /// Or why the statement cannot be read.
    pub replay: Result<Replay>,
    /// Why its script was refused, though no goal is left.
    pub refusal: Option<Refusal>,
}

#[derive(Clone)]
pub struct Proved {
    pub name: String,
    script: String,
    /// The scope after it.
    scope: Scope,
    key: Key,
}

/// What `plumbago check` says of the script of all the proved lemmas: the axioms of each.
pub type Verdict = Result<Vec<Vec<String>>>;

#[derive(Default)]
pub struct Lemmas {
    /// In the order of the workbook.
    pub works: Vec<Work>,
    pub proved: Vec<Proved>,
    verdict: Option<(Key, Verdict)>,
}

/// Refuses a name that a lemma cannot have.
pub fn check_name(subject: &Subject, name: &str) -> Result<()> {
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    if !is_word || name.len() > 200 {
        return refuse("a name is a letter, and then letters, digits and `_`");
    }
    let declared = subject.scope.extend("name", &format!("axiom {name} : Prop."), &subject.options);
    if !subject.scope.library().meanings(name).is_empty() || declared.errors().next().is_some() {
        return refuse(format!("the name `{name}` is taken"));
    }
    Ok(())
}

impl Lemmas {
    /// The scope after every proved lemma.
    pub fn scope<'s>(&'s self, subject: &'s Subject) -> &'s Scope {
        self.proved.last().map_or(&subject.scope, |last| &last.scope)
    }

    fn key(&self) -> Key {
        self.proved.last().map_or(0, |last| last.key)
    }

    /// Replays a workbook. What is the same in `self`, which is of the same subject, is not redone.
    pub fn after(&self, subject: &Subject, book: &Workbook) -> Lemmas {
        let mut pending: Vec<usize> = (0..book.lemmas.len()).collect();
        pending.sort_by_cached_key(|at| {
            book.order.iter().position(|name| *name == book.lemmas[*at].name).unwrap_or(usize::MAX)
        });
        let (mut new, mut works) = (Lemmas::default(), Vec::new());
        works.resize_with(book.lemmas.len(), || None);
        loop {
            let before = pending.len();
            pending.retain(|at| {
                let known = works[*at].take();
                let mut work =
                    new.work(subject, &book.lemmas[*at], known.iter().chain(&self.works));
                let proved = new.conclude(subject, &book.lemmas[*at], &work, &self.proved);
                work.refusal = proved.as_ref().and_then(|outcome| outcome.as_ref().err().cloned());
                works[*at] = Some(work);
                proved.and_then(Result::ok).map(|proved| new.proved.push(proved)).is_none()
            });
            if pending.len() == before {
                break;
            }
        }
        new.works = works.into_iter().flatten().collect();
        let known = self.verdict.clone().filter(|(key, _)| *key == new.key());
        new.verdict = known.or_else(|| Some((new.key(), new.judge(subject))));
        new
    }

    fn work<'k>(
        &self,
        subject: &Subject,
        lemma: &Lemma,
        mut known: impl Iterator<Item = &'k Work>,
    ) -> Work {
        let (scope, key) =
            (self.scope(subject), digest((self.key(), &lemma.name, &lemma.statement)));
        let advance = |replay: &Replay| replay.with(scope, &subject.clock, &lemma.moves);
        let replay = match known.find(|earlier| earlier.key == key) {
            Some(work) => work.replay.as_ref().map(advance).map_err(Refusal::clone),
            None => check_name(subject, &lemma.name)
                .and_then(|()| subject.language.statement(&lemma.statement))
                .and_then(|statement| Replay::start(scope, &subject.clock, &statement))
                .map(|start| advance(&start)),
        };
        Work { scope: scope.clone(), key, replay, refusal: None }
    }

    /// Checks the script of a lemma, if it has no goal left.
    fn conclude(
        &self,
        subject: &Subject,
        lemma: &Lemma,
        work: &Work,
        known: &[Proved],
    ) -> Option<Result<Proved>> {
        let replay =
            work.replay.as_ref().ok().filter(|replay| replay.open_goals().next().is_none())?;
        let statement = subject.language.statement(&lemma.statement).ok()?;
        let script = script::of(lemma, &statement, &replay.root);
        let key = digest((self.key(), &script));
        if let Some(same) = known.iter().find(|earlier| earlier.key == key) {
            return Some(Ok(same.clone()));
        }
        let (module, steps) = (format!("{}_proofs", subject.file.module), lemma.moves.len() as u32);
        let check = || work.scope.extend(&module, &script, &subject.options);
        let mut file = subject.clock.within(subject.clock.limit.saturating_mul(steps + 1), check);
        if let Some(error) = file.errors().next() {
            return Some(Err(error.clone().into()));
        }
        file.scope.interrupt_when(subject.clock.alarm());
        Some(Ok(Proved { name: lemma.name.clone(), script, scope: file.scope, key }))
    }

    /// The script of every proved lemma.
    pub fn script(&self, subject: &Subject) -> String {
        let proofs: String = self.proved.iter().map(|lemma| lemma.script.as_str()).collect();
        format!("{}\n{}{proofs}", script::HEADING, subject.include)
    }

    fn judge(&self, subject: &Subject) -> Verdict {
        if self.proved.is_empty() {
            return Ok(Vec::new());
        }
        let file = subject.check(&self.script(subject))?;
        let axioms = |proved: &Proved| {
            let full = format!("{}.{}", file.module, proved.name);
            let declared =
                file.declarations.iter().find(|declaration| declaration.name.as_str() == full);
            let Some(global) = declared.and_then(|declaration| declaration.global()) else {
                return refuse(format!("the script does not declare `{}`", proved.name));
            };
            let audit = Audit::of([global]).map_err(|error| Refusal::new(error.to_string()))?;
            let mut names: Vec<_> =
                audit.axioms().iter().map(|axiom| axiom.name().to_string()).collect();
            names.sort();
            Ok(names)
        };
        self.proved.iter().map(axioms).collect()
    }

    /// The axioms that a lemma rests on, or why it is refused; nothing while it has goals.
    pub fn verdict(&self, at: usize, name: &str) -> Option<Result<&[String]>> {
        let Some(rank) = self.proved.iter().position(|lemma| lemma.name == name) else {
            return self.works[at].refusal.clone().map(Err);
        };
        let (_, verdict) = self.verdict.as_ref()?;
        Some(verdict.as_ref().map(|axioms| &axioms[rank][..]).map_err(Refusal::clone))
    }
}
