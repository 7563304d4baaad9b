//! A short way to write an [`Expr`] in Rust's own tokens.
//!
//! `f a (g b)`, `A -> B`, `fun [x y: A] t`, `all [x: A] B`, `let [x: A = v] t`, `cast (t) (A)`,
//! `match nat (n) [motive] (zero) (successor)`, `fix 0 [f: A] t`, `cofix [f: A] t`, `Type`, `?`, `...`
//! and numerals.

use plumbago_elaborator::kernel::Kind;
use plumbago_elaborator::{Expr, Recursive};

use crate::world::World;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Word(&'static str),
    Round(Sketch),
    Square(Sketch),
}
use Token::{Round, Square, Word};

pub type Sketch = &'static [Token];

macro_rules! token {
    (($($inner:tt)*)) => { $crate::sketch::Token::Round(t!($($inner)*)) };
    ([$($inner:tt)*]) => { $crate::sketch::Token::Square(t!($($inner)*)) };
    ($word:tt) => { $crate::sketch::Token::Word(stringify!($word)) };
}

macro_rules! t {
    ($($token:tt)*) => { &[$(token!($token)),*] };
}

pub fn split(tokens: Sketch, mark: &'static str) -> Option<(Sketch, Sketch)> {
    let at = tokens.iter().position(|token| *token == Word(mark))?;
    Some((&tokens[..at], &tokens[at + 1..]))
}

/// The names and types of the groups `[x y: A]` that `tokens` starts with, and the rest.
pub fn binders(mut tokens: Sketch) -> (Vec<(&'static str, Sketch)>, Sketch) {
    let mut found = Vec::new();
    while let [Square(group), rest @ ..] = tokens {
        let (names, ty) = split(group, ":").expect("a binder has a type");
        for name in names {
            let Word(name) = name else { panic!("{name:?} is no name") };
            found.push((*name, ty));
        }
        tokens = rest;
    }
    (found, tokens)
}

impl World {
    pub fn expr(&self, tokens: Sketch) -> Expr {
        match tokens {
            [Word(binder @ ("fun" | "all" | "let")), rest @ ..] => {
                let (bound, body) = binders(rest);
                bound.into_iter().rfold(self.expr(body), |body, (name, ty)| {
                    match (*binder, split(ty, "=")) {
                        ("let", Some((ty, value))) => {
                            Expr::let_in(name, self.expr(ty), self.expr(value), body)
                        }
                        ("fun", _) => Expr::lambda(name, self.expr(ty), body),
                        _ => Expr::product(name, self.expr(ty), body),
                    }
                })
            }
            [Word("fix"), Word(place), rest @ ..] => self.fixpoint(place.parse().ok(), rest),
            [Word("cofix"), rest @ ..] => self.fixpoint(None, rest),
            [Word("cast"), term, ty] => self.atom(term).cast(self.atom(ty)),
            [Word("match"), Word(ty), scrutinee, rest @ ..] => {
                let Kind::Inductive(inductive, _) = self[*ty].kind() else { panic!("{ty}") };
                let (motive, branches) = match rest {
                    [Square(motive), branches @ ..] => (Some(self.expr(motive)), branches),
                    branches => (None, branches),
                };
                let branches = branches.iter().map(|branch| self.atom(branch)).collect();
                Expr::case(inductive.clone(), self.atom(scrutinee), motive, branches)
            }
            _ => match split(tokens, "->") {
                Some((from, to)) => Expr::product("_", self.expr(from), self.expr(to)),
                None => {
                    self.atom(&tokens[0]).apply(tokens[1..].iter().map(|token| self.atom(token)))
                }
            },
        }
    }

    fn fixpoint(&self, decreasing: Option<usize>, tokens: Sketch) -> Expr {
        let (bound, body) = binders(tokens);
        let (name, ty, body) = (bound[0].0.into(), self.expr(bound[0].1), self.expr(body));
        Expr::fix(vec![Recursive { name, ty, body, decreasing }], 0)
    }

    fn atom(&self, token: &Token) -> Expr {
        match *token {
            Round(inner) | Square(inner) => self.expr(inner),
            Word("?") => Expr::hole(),
            Word("...") => Expr::dots(),
            Word("Type") => Expr::floating_type(),
            Word(word) => match word.parse() {
                Ok(number) => self.numeral(number).into(),
                Err(_) => self.meaning(word).unwrap_or_else(|| Expr::var(word)),
            },
        }
    }
}
