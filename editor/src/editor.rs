//! The requests of the page, and what each does to the workbook.
//!
//! A change is on disk before it is answered; one that is refused changes nothing.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::Error;
use crate::language::Printer;
use crate::lemmas::{Lemmas, check_name, digest};
use crate::moves::{self, Bench, Target};
use crate::refusal::{Refusal, Result, refuse};
use crate::replay::{self, Replay};
use crate::subject::{Subject, file_name};
use crate::workbook::{Address, Lemma, Move, TEXT, Workbook, write_atomically};
use crate::{query, script, stepping, view};

/// How many changes can be taken back.
const HISTORY: usize = 100;

#[derive(Deserialize)]
pub struct Envelope {
    /// The lemma that the request is about, and whose tree is sent back.
    #[serde(default)]
    lemma: String,
    /// If given, the request is refused unless the workbook is still at this revision.
    revision: Option<String>,
    #[serde(flatten)]
    request: Request,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
enum Request {
    Specification,
    Show,
    State { statement: String },
    Restate { statement: String },
    Delete,
    Offers { at: Address, target: Target },
    Move(Move),
    Give { at: Address, target: Target, term: String },
    Undo { at: Address },
    Fold { at: Address, folded: bool },
    Discard,
    Back,
    Forward,
    Step { at: Address, tactic: String },
    Query { goal: String, answers: Option<usize> },
    Save,
}

pub struct Editor {
    subject: Subject,
    /// Why the subject could not be read again, after it changed.
    trouble: Option<Refusal>,
    book: Workbook,
    /// What the workbook's file held when it was last read or written.
    stored: Option<String>,
    lemmas: Lemmas,
    earlier: Vec<Workbook>,
    later: Vec<Workbook>,
}

fn bounded(text: &str) -> Result<&str> {
    match text.trim() {
        "" => refuse("nothing was typed"),
        _ if text.len() > TEXT => refuse(format!("this text is longer than {TEXT} bytes")),
        text => Ok(text),
    }
}

impl Editor {
    pub fn open(subject: Subject) -> std::result::Result<Editor, Error> {
        let path = subject.workbook_path();
        let stored = Workbook::text_at(&path).map_err(|refusal| refusal.message)?;
        let book = Workbook::parse(&path, stored.as_deref()).map_err(|refusal| refusal.message)?;
        let (lemmas, earlier, later) = (Lemmas::default().after(&subject, &book), vec![], vec![]);
        Ok(Editor { subject, trouble: None, book, stored, lemmas, earlier, later })
    }

    pub fn workbook_path(&self) -> PathBuf {
        self.subject.workbook_path()
    }

    /// Takes in what was changed on disk, by a text editor or by another server.
    fn refresh(&mut self) -> Result<()> {
        if let Some(outcome) = self.subject.refresh() {
            self.trouble = outcome.err().map(Refusal::from);
            if self.trouble.is_none() {
                self.lemmas = Lemmas::default().after(&self.subject, &self.book);
            }
        }
        let path = self.workbook_path();
        let stored = Workbook::text_at(&path)?;
        if stored.is_some() && stored != self.stored {
            (self.book, self.stored) = (Workbook::parse(&path, stored.as_deref())?, stored);
            self.lemmas = self.lemmas.after(&self.subject, &self.book);
            (self.earlier, self.later) = Default::default();
        }
        Ok(())
    }

    fn revision(&self) -> String {
        format!("{:x}", digest((&self.stored, self.subject.file.source.text())))
    }

    /// Makes `book` the workbook, and gives the old one.
    fn commit(&mut self, mut book: Workbook) -> Result<Workbook> {
        book.validate()?;
        let lemmas = self.lemmas.after(&self.subject, &book);
        book.order = lemmas.proved.iter().map(|lemma| lemma.name.clone()).collect();
        let text = book.text();
        write_atomically(&self.workbook_path(), &text)?;
        (self.stored, self.lemmas) = (Some(text), lemmas);
        Ok(std::mem::replace(&mut self.book, book))
    }

    fn change(&mut self, change: impl FnOnce(&mut Workbook)) -> Result<()> {
        let mut book = self.book.clone();
        change(&mut book);
        let old = self.commit(book)?;
        self.earlier.drain(..self.earlier.len().saturating_sub(HISTORY - 1));
        self.earlier.push(old);
        self.later.clear();
        Ok(())
    }

    fn travel(&mut self, ways: fn(&mut Editor) -> [&mut Vec<Workbook>; 2]) -> Result<()> {
        let book = ways(self)[0].last().cloned();
        let old = self.commit(book.ok_or_else(|| Refusal::new("there is no such change"))?)?;
        let [from, to] = ways(self);
        from.pop();
        to.push(old);
        Ok(())
    }

    fn replay(&self, lemma: usize) -> Result<&Replay> {
        self.lemmas.works[lemma].replay.as_ref().map_err(Refusal::clone)
    }

    fn at_goal<T>(
        &self,
        lemma: usize,
        at: &[usize],
        work: impl FnOnce(&Bench, &Printer) -> Result<T>,
    ) -> Result<T> {
        let (replay, scope) = (self.replay(lemma)?, &self.lemmas.works[lemma].scope);
        let bench = Bench::new(&self.subject, scope, &replay.proof, replay.open_goal(at)?);
        let bench = bench.ok_or_else(|| Refusal::new("there is no open goal there"))?;
        let (language, unknowns) = (&self.subject.language, &replay.unknowns());
        self.subject.clock.timed(|| work(&bench, &Printer { language, scope, unknowns }))
    }

    fn make(&mut self, lemma: usize, mut new: Move) -> Result<()> {
        new.tactic = bounded(bounded(&new.tactic)?.trim_end_matches('.'))?.into();
        let (replay, scope) = (self.replay(lemma)?, &self.lemmas.works[lemma].scope);
        let (goal, clock) = (replay.open_goal(&new.at)?, &self.subject.clock);
        let mut changed = self.book.lemmas[lemma].clone();
        let (replaced, stale) = (changed.cut(&new.at), replay.stale.len());
        changed.moves.push(new.clone());
        let tried = replay.with(scope, clock, &changed.moves);
        if tried.stale.len() + replaced.len() > stale {
            if !tried.shares_terms()
                && let Some(refusal) = tried.failure_at(&new.at)
            {
                return Err(refusal.clone());
            }
            clock.timed(|| replay::run(scope, &replay.proof, goal, &new.tactic))?;
            return Err(Refusal::new("this step does not fit with those of another branch").note(
                "help",
                "give the unknown terms that they share first, or undo that branch",
            ));
        }
        changed.set_aside.extend(replaced);
        // The commit finds in it what each move did, and runs none again.
        let old = std::mem::replace(&mut self.lemmas.works[lemma].replay, Ok(tried));
        let outcome = self.change(|book| book.lemmas[lemma] = changed);
        outcome.inspect_err(|_| self.lemmas.works[lemma].replay = old)
    }

    fn check_statement(&self, statement: &str) -> Result<String> {
        let (statement, subject) = (bounded(statement)?, &self.subject);
        let text = subject.language.statement(statement)?;
        Replay::start(self.lemmas.scope(subject), &subject.clock, &text).map(|_| statement.into())
    }

    fn save(&self) -> Result<Value> {
        let (path, script) = (self.subject.script_path(), self.lemmas.script(&self.subject));
        if self.lemmas.proved.is_empty() {
            return refuse("no lemma is proved yet");
        } else if Workbook::text_at(&path)?.is_some_and(|old| !old.starts_with(script::HEADING)) {
            let path = path.display();
            return refuse(format!("{path} was not written by the editor; move it away first"));
        }
        self.subject.check(&script)?;
        write_atomically(&path, &script)?;
        let roots =
            self.subject.options.include_paths.iter().map(|path| path.display().to_string());
        let (lemmas, roots) = (self.lemmas.proved.len(), roots.collect::<Vec<_>>());
        let (name, path) = (file_name(&path), path.display().to_string());
        Ok(
            json!({ "path": path, "name": name, "roots": roots, "lemmas": lemmas, "script": script }),
        )
    }

    pub fn answer(
        &mut self,
        Envelope { lemma: name, revision, request }: Envelope,
    ) -> Result<Value> {
        self.refresh()?;
        if revision.is_some_and(|shown| shown != self.revision()) {
            return refuse("the proofs or the file have changed since this page showed them");
        }
        let lemma = self.book.position(&name);
        match request {
            Request::Specification => return Ok(view::specification(&self.subject)),
            Request::Save => return self.save(),
            Request::Query { goal, answers } => {
                let scope = self.lemmas.scope(&self.subject);
                return query::answer(&self.subject, scope, bounded(&goal)?, answers);
            }
            Request::Offers { at, target } => {
                let proved_names: Vec<_> =
                    self.lemmas.proved.iter().map(|proved| proved.name.clone()).collect();
                return self.at_goal(lemma?, &at, |bench, printer| {
                    Ok(view::offers(printer, bench, moves::offers(bench, &target, &proved_names)))
                });
            }
            Request::Step { at, tactic } => {
                let tactic = bounded(&tactic)?;
                return self.at_goal(lemma?, &at, |bench, printer| {
                    stepping::trace(bench, printer, tactic)
                });
            }
            Request::Show => {}
            Request::State { statement } => {
                check_name(&self.subject, &name)?;
                let (statement, moves, set_aside) =
                    (self.check_statement(&statement)?, Vec::new(), Vec::new());
                let new = Lemma { name: name.clone(), statement, moves, set_aside };
                self.change(|book| book.lemmas.push(new))?;
            }
            Request::Restate { statement } => {
                let (lemma, statement) = (lemma?, self.check_statement(&statement)?);
                self.change(|book| book.lemmas[lemma].statement = statement)?;
            }
            Request::Delete => {
                let lemma = lemma?;
                self.change(|book| drop(book.lemmas.remove(lemma)))?;
            }
            Request::Move(new) => self.make(lemma?, new)?,
            Request::Give { at, target, term } => {
                let (lemma, term) = (lemma?, self.subject.language.argument(bounded(&term)?)?);
                let offer =
                    self.at_goal(lemma, &at, |bench, _| moves::give(bench, &target, &term))?;
                let (tactic, rule) = (offer.tactic.to_string(), Some(offer.rule));
                self.make(lemma, Move { at, tactic, rule, cases: Vec::new(), folded: false })?;
            }
            Request::Undo { at } => {
                let lemma = lemma?;
                if !self.book.lemmas[lemma].moves.iter().any(|step| step.at.starts_with(&at)) {
                    return refuse("there is no step there");
                }
                self.change(|book| drop(book.lemmas[lemma].cut(&at)))?;
            }
            Request::Fold { at, folded } => {
                let mut book = self.book.clone();
                let step = book.lemmas[lemma?].moves.iter_mut().find(|step| step.at == at);
                step.ok_or_else(|| Refusal::new("there is no step there"))?.folded = folded;
                self.commit(book)?;
            }
            Request::Discard => {
                let lemma = lemma?;
                let stale = self.replay(lemma)?.stale.clone();
                self.change(|book| {
                    let changed = &mut book.lemmas[lemma];
                    stale.iter().rev().for_each(|at| drop(changed.moves.remove(*at)));
                    changed.set_aside.clear();
                })?;
            }
            Request::Back => self.travel(|editor| [&mut editor.earlier, &mut editor.later])?,
            Request::Forward => self.travel(|editor| [&mut editor.later, &mut editor.earlier])?,
        }
        let mut shown = view::workbook(&self.subject, &self.book, &self.lemmas, &name);
        shown["revision"] = self.revision().into();
        shown["source"] = format!("{:x}", digest(self.subject.file.source.text())).into();
        shown["trouble"] = json!(self.trouble);
        shown["history"] = json!({ "back": self.earlier.len(), "forward": self.later.len() });
        Ok(shown)
    }
}
