//! The rules in force, in the order in which the parser tries them.
//!
//! A rule that begins with a term continues one, and the tightest of those is tried first. Any other
//! starts a term, and the loosest is. At one level, a rule that has a literal where another has a
//! term comes first; and then the newer.

use std::cmp::Reverse;
use std::sync::Arc;

use imbl::shared_ptr::DefaultSharedPtr;
use plumbago_kernel::Name;
use rustc_hash::FxBuildHasher;

use super::expansion::{Matched, Value};
use crate::ast::{Ast, Form, Ident};

/// A precedence, from 0 to 100. The greater binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Level(pub u8);

impl Level {
    pub const ANY: Level = Level(0);
    pub const LET: Level = Level(10);
    pub const BODY: Level = Level(19);
    pub const BINDER: Level = Level(20);
    pub const APPLICATION: Level = Level(70);
    pub const ARGUMENT: Level = Level(71);
    pub const ATOM: Level = Level(90);
    pub const GREATEST: Level = Level(100);

    pub fn above(self) -> Level {
        Level(self.0 + 1)
    }
}

/// A part of a pattern.
#[derive(Clone)]
pub(crate) enum Item {
    /// With whether it is written against the literal before it.
    Literal(Name, bool),
    Term(Name, Level),
    Ident(Name),
    Number(Name),
    Optional(Vec<Item>),
    List {
        items: Vec<Item>,
        separator: Option<Name>,
        least: usize,
    },
}

pub(crate) struct Rule {
    pub level: Level,
    pub items: Vec<Item>,
    pub keywords: Vec<Name>,
    pub template: Ast,
}

impl Rule {
    pub fn continues(&self) -> bool {
        matches!(self.items.first(), Some(Item::Term(..)))
    }

    /// The literal that it is filed under; the empty name if there is none.
    fn key(&self) -> Name {
        match self.items.get(usize::from(self.continues())) {
            Some(Item::Literal(literal, _)) => literal.clone(),
            _ => Name::default(),
        }
    }

    fn rank(&self) -> (i16, Reverse<Vec<u8>>) {
        let specificity = |item: &Item| match item {
            Item::Literal(..) => 4,
            Item::Ident(_) | Item::Number(_) => 3,
            Item::Optional(_) | Item::List { .. } => 2,
            Item::Term(..) => 1,
        };
        let level = i16::from(self.level.0);
        (
            if self.continues() { -level } else { level },
            Reverse(self.items.iter().map(specificity).collect()),
        )
    }

    /// For a rule that folds one list of terms from the right, between literals.
    fn repeated(&self) -> Option<Repeated> {
        let Form::Fold { from_right: true, base, accumulator, step } = self.template.form() else {
            return None;
        };
        let mut parts = self.items.iter().filter(|item| !matches!(item, Item::Literal(..)));
        let (Some(Item::List { items, separator: Some(separator), .. }), None) =
            (parts.next(), parts.next())
        else {
            return None;
        };
        let [Item::Term(element, _)] = items.as_slice() else { return None };
        Some(Repeated {
            element: element.clone(),
            separator: separator.clone(),
            step: step.clone(),
            rest: accumulator.clone(),
            base: base.clone(),
        })
    }

    /// The rule with its lists at `length` or their least, and its optional parts there or not.
    fn spelling(&self, length: usize, optional: bool) -> Option<Spelling> {
        fn unroll(items: &[Item], length: usize, optional: bool, flat: &mut Vec<Item>) -> Matched {
            let mut matched = Matched::default();
            for item in items {
                let (inner, count) = match item {
                    Item::Optional(inner) => (inner, usize::from(optional)),
                    Item::List { items, least, .. } => (items, length.max(*least)),
                    Item::Term(name, _) | Item::Ident(name) | Item::Number(name) => {
                        let variable =
                            Ast::new(Form::Name(Ident::Matched(name.clone())), Default::default());
                        matched.0.push((name.clone(), Value::Term(variable)));
                        flat.push(item.clone());
                        continue;
                    }
                    Item::Literal(..) => {
                        flat.push(item.clone());
                        continue;
                    }
                };
                let rounds = (0..count).map(|_| unroll(inner, length, optional, flat)).collect();
                matched.gather(inner, rounds, matches!(item, Item::Optional(_)));
            }
            matched
        }
        let mut items = Vec::new();
        let template = unroll(&self.items, length, optional, &mut items)
            .expand(&self.template, Default::default())
            .ok()?;
        Some(Spelling {
            level: self.level,
            items,
            template,
            repeated: if length == 1 { self.repeated() } else { None },
        })
    }
}

/// A way to print: a rule with no list and no optional part.
pub(crate) struct Spelling {
    pub level: Level,
    pub items: Vec<Item>,
    pub template: Ast,
    pub repeated: Option<Repeated>,
}

/// How the one term of a spelling may be followed by more, as in `[a; b; c]`.
pub(crate) struct Repeated {
    pub element: Name,
    pub separator: Name,
    /// The template of an element before the `rest`, and that of the end.
    pub step: Ast,
    pub rest: Name,
    pub base: Ast,
}

type Table<T> = imbl::GenericHashMap<Name, Arc<[Arc<T>]>, FxBuildHasher, DefaultSharedPtr>;

/// It is persistent: cloning shares it.
#[derive(Clone, Default)]
pub(crate) struct Grammar {
    /// The rules that start a term, and those that continue one.
    rules: [Table<Rule>; 2],
    keywords: imbl::GenericHashSet<Name, FxBuildHasher, DefaultSharedPtr>,
    /// By the symbol at the head of the template, or the empty name for a `match`. The largest first.
    spellings: Table<Spelling>,
}

fn file<T, K: Ord>(table: &mut Table<T>, key: Name, new: Arc<T>, rank: impl Fn(&T) -> K) {
    let mut all: Vec<_> = std::iter::once(new)
        .chain(table.get(&key).iter().flat_map(|old| old.iter().cloned()))
        .collect();
    all.sort_by_cached_key(|spelling| rank(spelling));
    table.insert(key, all.into());
}

impl Grammar {
    pub fn add(&mut self, rule: &Arc<Rule>) {
        file(&mut self.rules[usize::from(rule.continues())], rule.key(), rule.clone(), Rule::rank);
        self.keywords.extend(rule.keywords.iter().cloned());
        let mut binds = false;
        if let Some(plain) = rule.spelling(1, false) {
            plain.template.form().each_part(|part| binds |= matches!(part.form(), Form::Bind(..)));
        }
        let has_list = rule.items.iter().any(|item| matches!(item, Item::List { least: 0, .. }));
        for spelling in
            (usize::from(!has_list)..2).filter_map(|length| rule.spelling(length, binds))
        {
            let key = match spelling.template.spine().0.form() {
                Form::Symbol(symbol) => symbol.clone(),
                Form::Match(_) => Name::default(),
                _ => continue,
            };
            let rank = |spelling: &Spelling| Reverse(spelling.template.size());
            file(&mut self.spellings, key, Arc::new(spelling), rank);
        }
    }

    /// The rules filed under a literal.
    pub fn rules(&self, continuing: bool, literal: &str) -> &[Arc<Rule>] {
        self.rules[usize::from(continuing)].get(literal).map_or(&[], |rules| rules)
    }

    pub fn spellings(&self, symbol: &str) -> &[Arc<Spelling>] {
        self.spellings.get(symbol).map_or(&[], |spellings| spellings)
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        matches!(
            word,
            "Prop"
                | "Set"
                | "Type"
                | "CProp"
                | "let"
                | "match"
                | "with"
                | "in"
                | "and"
                | "to"
                | "as"
                | "on"
                | "return"
        ) || !self.keywords.is_empty() && self.keywords.contains(word)
    }
}
