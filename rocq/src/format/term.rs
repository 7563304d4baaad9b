//! Coq's terms, turned into the kernel's with their sharing kept.
//!
//! What the kernel works out for itself is not read: relevance marks, the sizes that a match
//! records of its type, and the indices of a match on a strict proof.

use plumbago_kernel::limits::TERM_DEPTH;
use plumbago_kernel::{
    Array, Block, CastKind, Constant, Constructor, Entry, Error, Fix, Function, Global, Inductive,
    Instance, Kind, Level, Match, Name, Quality, Rule, Scope, Term,
};
use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::names::{KernelName, Names};
use super::proof::Sections;
use super::universes::{KnownLevels, LevelTable, Levels};
use crate::error::{Failure, Malformed, Refusal};
use crate::marshal::{Handle, Store, Value};
use crate::path::Path;

type Read<T> = Result<T, Failure>;

/// Says what names stand for.
pub(crate) trait Resolver {
    /// The declaration `label` of `module`, and whether it is the same wherever the store says so.
    fn resolve(&self, module: &Path, label: &str) -> Option<(Global, bool)>;

    /// Whether `block` may be matched only in the module that declares it.
    fn is_private(&self, block: &Block) -> bool;

    /// Whether the text being read may match on the private `block`, which it finds in `module`.
    fn admits_match(&self, block: &Block, module: &Path) -> bool;
}

/// What has been read from one store.
///
/// The key is the object in the file. Its term also depends on the scope, so a term is *lasting*
/// only if all its names are; the others are forgotten whenever the scope changes.
pub(crate) struct Memory {
    pub names: Names,
    levels: KnownLevels,
    /// For each object, twice its place in `terms[0]`, or twice that in `terms[1]` plus one.
    slots: Vec<u32>,
    /// The lasting terms and the passing ones, each with its object.
    terms: [Vec<(u32, Term)>; 2],
    globals: [FxHashMap<[Handle; 2], Global>; 2],
    /// The term for each declaration or member that has no universes, so that there is one.
    leaves: FxHashMap<Leaf, Term>,
    variables: Vec<Term>,
}

impl Memory {
    pub fn new(store: &Store) -> Memory {
        let (names, levels, terms, globals, leaves, variables) = Default::default();
        Memory { names, levels, slots: vec![0; store.objects()], terms, globals, leaves, variables }
    }

    pub fn change_scope(&mut self) {
        self.terms[1].clear();
        if !self.globals[1].is_empty() {
            self.globals[1] = FxHashMap::default();
        }
    }

    #[inline]
    fn recall(&self, object: usize) -> Option<(&Term, bool)> {
        let (slot, passing) = (self.slots[object] as usize / 2, self.slots[object] & 1 == 1);
        let (owner, term) = self.terms[usize::from(passing)].get(slot)?;
        (*owner as usize == object).then_some((term, passing))
    }

    #[inline]
    fn remember(&mut self, object: usize, term: Term, passing: bool) {
        let terms = &mut self.terms[usize::from(passing)];
        self.slots[object] = 2 * terms.len() as u32 + u32::from(passing);
        terms.push((object as u32, term));
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Leaf {
    Constant(Constant),
    Inductive(Inductive),
    Constructor(Constructor),
}

impl Leaf {
    fn at(&self, instance: Instance) -> Term {
        Term::new(match self {
            Leaf::Constant(constant) => Kind::Constant(constant.clone(), instance),
            Leaf::Inductive(inductive) => Kind::Inductive(inductive.clone(), instance),
            Leaf::Constructor(constructor) => Kind::Constructor(constructor.clone(), instance),
        })
    }
}

pub(crate) struct Reader<'r> {
    pub memory: &'r mut Memory,
    pub(super) layout: &'static Layout,
    table: &'r LevelTable,
    resolver: &'r dyn Resolver,
    /// The sections that the proof being read was written in.
    pub sections: Sections<'r>,
    /// The block being declared, whose types are read as free variables.
    pub own_block: Option<(Path, Name)>,
    /// How many things that are not lasting have been met.
    passing: u64,
    depth: u32,
}

impl<'r> Reader<'r> {
    pub fn new(memory: &'r mut Memory, table: &'r LevelTable, resolver: &'r dyn Resolver) -> Self {
        let (layout, sections) = (table.layout, Sections::default());
        Reader { memory, layout, table, resolver, sections, own_block: None, passing: 0, depth: 0 }
    }

    pub fn levels(&mut self) -> Levels<'_> {
        let Memory { names, levels: known, .. } = self.memory;
        Levels { table: self.table, names, known, renaming: &self.sections.universes }
    }

    #[inline(always)]
    pub fn term(&mut self, value: Value) -> Read<Term> {
        let object = value.object().ok_or(Malformed("a term"))?;
        if value.is_shared()
            && let Some((term, passing)) = self.memory.recall(object)
        {
            self.passing += u64::from(passing);
            return Ok(term.clone());
        }
        self.new_term(value, object)
    }

    #[inline(never)]
    fn new_term(&mut self, value: Value, object: usize) -> Read<Term> {
        if self.depth > 2 * TERM_DEPTH {
            return Err(Error::from(Rule::TooDeep).into());
        }
        let before = self.passing;
        self.depth += 1;
        let term = match self.depth % 32 {
            0 => stacker::maybe_grow(512 << 10, 8 << 20, || self.new_term(value.once(), object)),
            _ => self.decode(value.once()),
        };
        self.depth -= 1;
        if let (Ok(term), true) = (&term, value.is_shared()) {
            self.memory.remember(object, term.clone(), self.passing != before);
        }
        term
    }

    fn terms(&mut self, array: Value) -> Read<Vec<Term>> {
        let items = array.items()?;
        let mut terms = Vec::with_capacity(items.len());
        for item in items {
            terms.push(self.term(item)?);
        }
        Ok(terms)
    }

    #[inline(always)]
    fn decode(&mut self, value: Value) -> Read<Term> {
        let only = || value.fields().map(|[field]| field);
        Ok(Term::new(match value.tag() {
            Some(0) => {
                let index = only()?.index()?.checked_sub(1).ok_or(Malformed("a positive index"))?;
                let known = &mut self.memory.variables;
                known.extend((known.len() as u32..=index.min(255)).map(Term::var));
                return Ok(known.get(index as usize).cloned().unwrap_or_else(|| Term::var(index)));
            }
            Some(1) => {
                self.passing += 1;
                return self.sections.variable(only()?);
            }
            Some(4) => {
                let sort = self.levels().sort(only()?)?;
                self.note_variables(&[sort.quality()], sort.parts().map(|(level, _)| level));
                Kind::Sort(sort)
            }
            Some(5) => {
                let [term, kind, ty] = value.fields()?;
                let kind = super::choice(
                    kind,
                    &[CastKind::Compute, CastKind::Compute, CastKind::Default],
                )?;
                Kind::Cast(self.term(term)?, self.term(ty)?, kind)
            }
            Some(tag @ (6 | 7)) => {
                let [name, domain, body] = value.fields()?;
                let binder = if tag == 6 { Kind::Product } else { Kind::Lambda };
                binder(self.memory.names.binder(name)?, self.term(domain)?, self.term(body)?)
            }
            Some(8) => {
                let [name, value, ty, body] = value.fields()?;
                let name = self.memory.names.binder(name)?;
                Kind::Let(name, self.term(ty)?, self.term(value)?, self.term(body)?)
            }
            Some(9) => {
                let [head, arguments] = value.fields()?;
                let (head, arguments) = (self.term(head)?, self.terms(arguments)?);
                if arguments.is_empty() || matches!(head.kind(), Kind::App(..)) {
                    return Ok(head.apply(arguments));
                }
                Kind::App(head, arguments.into())
            }
            Some(tag @ 10..=12) => return self.reference(tag, only()?),
            Some(13) => Kind::Match(Box::new(self.case(value)?)),
            Some(14) => {
                let [positions, functions] = only()?.fields()?;
                let [decreasing, selected] = positions.fields()?;
                self.fix(functions, Some(decreasing), selected)?
            }
            Some(15) => {
                let [selected, functions] = only()?.fields()?;
                self.fix(functions, None, selected)?
            }
            Some(16) => self.projection(value)?,
            Some(17) => Kind::Int(only()?.int()? as u64 & u64::MAX >> 1),
            Some(18) => Kind::Float(only()?.float()?),
            Some(19) if self.layout.strings => Kind::String(only()?.bytes()?.into()),
            Some(19) => self.array(value)?,
            Some(20) if self.layout.strings => self.array(value)?,
            Some(2 | 3) => return Err(Error::from(Rule::Hole).into()),
            _ => return Err(Malformed("a term").into()),
        }))
    }

    fn projection(&mut self, term: Value) -> Read<Kind> {
        let [projection, record] = self.layout.projection_term.read(term)?;
        let [inductive, rank] = self.layout.projection.read(projection.fields::<2>()?[0])?;
        let (inductive, rank) = (self.inductive(inductive)?, rank.index()?);
        let Some(projection) = inductive.projection(rank as usize) else {
            let name = format!("the projection {rank} of {}", inductive.name());
            return Err(Refusal::Unknown(name).into());
        };
        Ok(Kind::Project(projection, self.term(record)?))
    }

    #[inline(never)]
    fn array(&mut self, array: Value) -> Read<Kind> {
        let [instance, elements, default, ty] = array.fields()?;
        let instance = self.levels().instance(instance)?;
        let (&[level], []) = (&*instance, instance.qualities()) else {
            return Err(Error::from(Rule::InstanceLength).into());
        };
        self.note_variables(&[], [level]);
        let (element_type, default) = (self.term(ty)?, self.term(default)?);
        let elements = self.terms(elements)?.into();
        Ok(Kind::Array(Box::new(Array { level, element_type, elements, default })))
    }

    /// The variables of a proof are numbered anew for each.
    fn note_variables(&mut self, qualities: &[Quality], levels: impl IntoIterator<Item = Level>) {
        let varies = levels.into_iter().any(|level| level.as_variable().is_some())
            || qualities.iter().any(|quality| quality.as_bound().is_some());
        self.passing += u64::from(varies && self.sections.in_proof);
    }

    /// A constant, an inductive type or a constructor, by its `tag`.
    #[inline(never)]
    fn reference(&mut self, tag: u32, reference: Value) -> Read<Term> {
        let [target, instance] = reference.fields()?;
        let inductive = if tag == 12 { target.fields::<2>()?[0] } else { target };
        let name = if tag == 10 { target } else { inductive.fields::<2>()?[0] };
        if tag == 11 && self.is_own_block(name)? {
            self.passing += 1;
            return Ok(Term::free(inductive.fields::<2>()?[1].index()?));
        }
        let (instance, arguments) = self.discharged(name, tag == 10, instance)?;
        let head = match (tag, self.global(name)?) {
            (10, Global::Constant(constant)) => Leaf::Constant(constant),
            (11, _) => Leaf::Inductive(self.inductive(inductive)?),
            (12, _) => {
                let rank = (target.fields::<2>()?[1].index()? as usize).wrapping_sub(1);
                let constructor = self.inductive(inductive)?.constructor(rank);
                Leaf::Constructor(constructor.ok_or_else(|| self.unknown(name))?)
            }
            _ => return Err(self.unknown(name)),
        };
        let head = match instance.is_empty() {
            true => {
                self.memory.leaves.entry(head).or_insert_with_key(|head| head.at(instance)).clone()
            }
            false => head.at(instance),
        };
        Ok(if arguments.is_empty() { head } else { head.apply(arguments) })
    }

    fn is_own_block(&mut self, name: Value) -> Read<bool> {
        let Some((module, label)) = &self.own_block else { return Ok(false) };
        let name = KernelName::user(name)?;
        Ok(name.label.str()? == label.as_str() && self.memory.names.path(name.module)? == *module)
    }

    /// The instance of a name, and the arguments that it takes first, once sections are closed.
    fn discharged(
        &mut self,
        name: Value,
        constant: bool,
        instance: Value,
    ) -> Read<(Instance, Vec<Term>)> {
        let mut instance = self.levels().instance(instance)?;
        let mut arguments = Vec::new();
        for (variables, levels) in self.sections.abstractions(name, constant)? {
            self.passing += 1;
            // These levels may be in another store, so what is known of this one is no use.
            let (names, known) = &mut Default::default();
            let mut other =
                Levels { table: self.table, names, known, renaming: &self.sections.universes };
            let first = other.instance(levels)?;
            if !first.is_empty() {
                let qualities = [first.qualities(), instance.qualities()].concat();
                instance = Instance::new(&qualities, &[&*first, &*instance].concat());
            }
            for variable in variables.list()? {
                arguments.push(self.sections.variable(variable)?);
            }
        }
        arguments.reverse();
        self.note_variables(instance.qualities(), instance.iter().copied());
        Ok((instance, arguments))
    }

    pub fn global(&mut self, name: Value) -> Read<Global> {
        let user = KernelName::user(name)?;
        let key = [user.module.handle(), user.label.handle()];
        for (passing, known) in self.memory.globals.iter().enumerate() {
            if let Some(global) = known.get(&key) {
                self.passing += passing as u64;
                return Ok(global.clone());
            }
        }
        let found = self.resolver.resolve(&self.memory.names.path(user.module)?, user.label.str()?);
        let (global, lasting) = found.ok_or_else(|| self.unknown(name))?;
        self.passing += u64::from(!lasting);
        self.memory.globals[usize::from(!lasting)].insert(key, global.clone());
        Ok(global)
    }

    #[cold]
    fn unknown(&mut self, name: Value) -> Failure {
        let spelt = KernelName::user(name).and_then(|name| {
            Ok(format!("{}.{}", self.memory.names.path(name.module)?, name.label.str()?))
        });
        spelt.map_or_else(Failure::from, |spelt| Refusal::Unknown(spelt).into())
    }

    fn inductive(&mut self, inductive: Value) -> Read<Inductive> {
        let [name, index] = inductive.fields()?;
        let index = index.index()? as usize;
        let found = match self.global(name)? {
            Global::Block(block) => Block::inductive(&block, index),
            Global::Constant(_) => None,
        };
        found.ok_or_else(|| self.unknown(name))
    }

    /// The inductive type of a match, which must not be private to another module.
    fn matched(&mut self, inductive: Value) -> Read<Inductive> {
        let found = self.inductive(inductive)?;
        if self.resolver.is_private(found.block()) {
            // The same match may be written inside the module and outside it.
            self.passing += 1;
            let module = KernelName::user(inductive.fields::<2>()?[0])?.module;
            if !self.resolver.admits_match(found.block(), &self.memory.names.path(module)?) {
                return Err(Refusal::PrivateMatch(found.name().to_string()).into());
            }
        }
        Ok(found)
    }

    fn scope(&mut self, scope: Value) -> Read<Scope> {
        let [names, body] = scope.fields()?;
        let names = names.items()?.map(|name| self.memory.names.binder(name));
        Ok(Scope { names: names.collect::<Result<_, _>>()?, body: self.term(body)? })
    }

    #[inline(never)]
    fn case(&mut self, case: Value) -> Read<Match> {
        let [info, instance, parameters, motive, _indices, scrutinee, branches] = case.fields()?;
        let [inductive] = self.layout.case_info.read(info)?;
        let motive = if self.layout.motive_relevance { motive.fields::<2>()?[0] } else { motive };
        let (instance, mut all) = self.discharged(inductive.fields::<2>()?[0], false, instance)?;
        all.extend(self.terms(parameters)?);
        Ok(Match {
            inductive: self.matched(inductive)?,
            instance,
            parameters: all.into(),
            motive: self.scope(motive)?,
            scrutinee: self.term(scrutinee)?,
            branches: branches.items()?.map(|branch| self.scope(branch)).collect::<Read<_>>()?,
        })
    }

    #[inline(never)]
    fn fix(&mut self, functions: Value, decreasing: Option<Value>, selected: Value) -> Read<Kind> {
        let [names, types, bodies] = functions.fields()?;
        let (names, types, bodies) = (names.items()?, self.terms(types)?, self.terms(bodies)?);
        let mut decreasing = decreasing.map(Value::items).transpose()?;
        let lengths =
            [types.len(), bodies.len(), decreasing.as_ref().map_or(names.len(), |all| all.len())];
        if lengths != [names.len(); 3] {
            return Err(Error::from(Rule::FixShape).into());
        }
        let functions = names.zip(types).zip(bodies).map(|((name, ty), body)| {
            let decreasing =
                decreasing.as_mut().and_then(Iterator::next).map(Value::index).transpose()?;
            let decreasing = decreasing.map(|at| at as usize);
            Ok(Function { name: self.memory.names.binder(name)?, ty, body, decreasing })
        });
        let functions = functions.collect::<Read<_>>()?;
        Ok(Kind::Fix(Box::new(Fix { functions, selected: selected.index()? as usize })))
    }

    /// One entry of a context. Those of a section are `named` by a plain identifier.
    pub fn entry(&mut self, entry: Value, named: bool) -> Read<Entry> {
        let (name, value, ty) = match entry.tag() {
            Some(0) => entry.fields().map(|[name, ty]| (name, None, ty))?,
            _ => entry.fields().map(|[name, value, ty]| (name, Some(value), ty))?,
        };
        let name = match named {
            true => self.memory.names.identifier(name.fields::<2>()?[0])?,
            false => self.memory.names.binder(name)?,
        };
        Ok(Entry {
            name,
            ty: self.term(ty)?,
            value: value.map(|value| self.term(value)).transpose()?,
        })
    }

    /// A context, which is stored innermost first, without its `outer` first entries.
    pub fn telescope(&mut self, context: Value, outer: usize) -> Read<Vec<Entry>> {
        context
            .list()?
            .into_iter()
            .rev()
            .skip(outer)
            .map(|entry| self.entry(entry, false))
            .collect()
    }
}
