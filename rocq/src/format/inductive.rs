//! Inductive blocks.

use plumbago_kernel::{
    Block, BlockSpec, Constraint, ConstructorSpec, Entry, FamilySpec, Inductive, Kind, Level, Name,
    Order, Quality, QualityContext, Recursion, Sort, Squash, Term, Variance,
};

use super::declaration::{Flags, outside_sections};
use super::layout::{Arity, Layout, Records, Template};
use super::names::KernelName;
use super::term::Reader;
use super::{choice, flag};
use crate::error::{Failure, Malformed};
use crate::marshal::{Parsed, Value};
use crate::path::Path;

#[derive(Clone, Copy)]
pub(crate) struct BlockView<'s> {
    whole: Value<'s>,
    layout: &'static Layout,
    pub flags: Flags<'s>,
}

/// One type of a block.
struct FamilyView<'s> {
    name: Value<'s>,
    /// Its parameters and indices.
    context: Value<'s>,
    sort: Value<'s>,
    /// Its type as it was written, if that is stored.
    ty: Option<Value<'s>>,
    constructor_names: Value<'s>,
    /// As they were written.
    constructor_types: Value<'s>,
    /// The fields and the result of each constructor.
    normal_types: Value<'s>,
    squash: Value<'s>,
    recursion_tree: Value<'s>,
    primitive_record: bool,
    /// Whether it is marked as having eta.
    eta: bool,
}

/// What a file says of one inductive type that follows from its declaration.
pub(crate) struct Claims {
    /// Its type as it was written, if that is stored.
    pub ty: Option<Term>,
    /// The types of its constructors as they were written.
    pub constructors: Vec<Term>,
    pub eta: bool,
}

impl<'s> BlockView<'s> {
    pub(super) fn new(whole: Value<'s>, layout: &'static Layout) -> Parsed<Self> {
        let [_, _, hypotheses, .., flags] = layout.block.read(whole)?;
        outside_sections(hypotheses)?;
        Ok(BlockView { whole, layout, flags: Flags::new(flags, layout)? })
    }

    /// Whether it may be matched only in the module that declares it.
    pub fn is_private(&self) -> Parsed<bool> {
        let [.., private, _] = self.layout.block.read(self.whole)?;
        Ok(private.option()?.is_some())
    }

    fn families(&self) -> Parsed<Vec<FamilyView<'s>>> {
        self.layout.block.read(self.whole)?[0].items()?.map(|family| self.family(family)).collect()
    }

    fn family(&self, family: Value<'s>) -> Parsed<FamilyView<'s>> {
        let [name, context, constructor_names, constructor_types, squash, normal_types, tree] =
            self.layout.family.read(family)?;
        let (sort, ty) = match self.layout.arity {
            Arity::Fields(fields) => fields.read(family).map(|[sort, ty]| (sort, Some(ty)))?,
            Arity::Sum(field) => {
                let [arity] = field.read(family)?;
                let [contents] = arity.fields()?;
                match arity.tag() {
                    Some(0) => contents.fields().map(|[ty, sort]| (sort, Some(ty)))?,
                    _ => (contents.fields::<1>()?[0], None),
                }
            }
        };
        let [record] = match self.layout.records {
            Records::InBlock(field) => field.read(self.whole)?,
            Records::InFamily(field) => field.read(family)?,
        };
        let primitive_record = record.as_int().is_none();
        let eta = match self.layout.records {
            Records::InFamily(_) if primitive_record => {
                choice(record.fields::<5>()?[4], &[true, false])?
            }
            _ => false,
        };
        Ok(FamilyView {
            name,
            context,
            sort,
            ty,
            constructor_names,
            constructor_types,
            normal_types,
            squash,
            recursion_tree: tree,
            primitive_record,
            eta,
        })
    }

    /// The block that Coq takes this one to be, as the root of its recursion tree names it.
    pub fn canonical(&self) -> Parsed<KernelName<'s>> {
        let mut tree =
            self.families()?.first().ok_or(Malformed("a block with a type"))?.recursion_tree;
        if tree.tag() == Some(2) {
            tree = tree.fields::<2>()?[1].items()?.next().ok_or(Malformed("a recursion tree"))?;
        }
        let [mut inductive] = tree.fields::<2>()?[0].fields()?;
        if self.layout.boxed_tree_label {
            [inductive] = inductive.fields()?;
        }
        KernelName::canonical(inductive.fields::<2>()?[0])
    }
}

/// The level that `ty` ends in, if it is written `forall …, Type(level)`.
fn final_level(mut ty: &Term) -> Option<Level> {
    loop {
        ty = match ty.kind() {
            Kind::Product(_, _, rest) | Kind::Let(_, _, _, rest) | Kind::Cast(rest, ..) => rest,
            Kind::Sort(sort) => return only_level(sort),
            _ => return None,
        };
    }
}

fn only_level(sort: &Sort) -> Option<Level> {
    let mut parts = sort.parts();
    match (parts.next(), parts.next()) {
        (Some((level, 0)), None) => Some(level),
        _ => None,
    }
}

/// Those of `constraints` that say something of a level of `template`.
fn bounds(template: &[Option<Level>], mut constraints: Vec<Constraint>) -> Vec<Constraint> {
    constraints.retain(|&Constraint(lower, order, upper)| {
        let trivial = (lower, order) == (Level::SET, Order::AtMost);
        !trivial && (template.contains(&Some(lower)) || template.contains(&Some(upper)))
    });
    constraints
}

impl Reader<'_> {
    /// The block `label` of `module`, and its sort variables. The names of its members begin with
    /// `prefix`.
    pub fn block(
        &mut self,
        view: &BlockView,
        module: &Path,
        label: &Name,
        prefix: &str,
    ) -> Result<(BlockSpec, QualityContext), Failure> {
        let [_, recursion, _, arity, parameters, universes, template, variance, _private, _] =
            self.layout.block.read(view.whole)?;
        self.own_block = Some((module.clone(), label.clone()));
        let mut spec = BlockSpec::new(self.telescope(parameters, 0)?, Vec::new());
        let families = view.families()?;
        for family in &families {
            let outer = (spec.parameters.len(), arity.index()? as usize);
            spec.families.push(self.family(family, outer, prefix)?);
        }
        spec.name = format!("{prefix}.{label}").into();
        spec.recursion =
            choice(recursion, &[Recursion::Inductive, Recursion::Coinductive, Recursion::None])?;
        let qualities;
        (qualities, spec.levels) = self.levels().context(universes)?;
        if let Some(variance) = variance.option()? {
            let all = [Variance::Irrelevant, Variance::Covariant, Variance::Invariant];
            spec.variance =
                Some(variance.items()?.map(|one| choice(one, &all)).collect::<Parsed<_>>()?);
        }
        if let Some(template) = template.option()? {
            self.template(template, &mut spec)?;
        }
        spec.primitive_record = families.iter().any(|family| family.primitive_record);
        if spec.primitive_record && families.iter().any(|family| !family.primitive_record) {
            return Err(Malformed("a block whose types are all primitive records, or none").into());
        }
        spec.definitional_uip = view.flags.definitional_uip;
        Ok((spec, qualities))
    }

    /// A type of a block that has `outer` parameters, of which `arity` take an argument.
    fn family(
        &mut self,
        family: &FamilyView,
        (outer, arity): (usize, usize),
        prefix: &str,
    ) -> Result<FamilySpec, Failure> {
        let named = |name: Value| Ok::<Name, Malformed>(format!("{prefix}.{}", name.str()?).into());
        let mut constructors = Vec::new();
        for (name, normal) in family.constructor_names.items()?.zip(family.normal_types.items()?) {
            let [fields, result] = normal.fields()?;
            let indices = match self.term(result)?.kind() {
                Kind::App(_, arguments) => arguments.iter().skip(arity).cloned().collect(),
                _ => Vec::new(),
            };
            let fields = self.telescope(fields, outer)?;
            constructors.push(ConstructorSpec { name: named(name)?, fields, indices });
        }
        let (indices, sort) =
            (self.telescope(family.context, outer)?, self.levels().sort(family.sort)?);
        Ok(FamilySpec { name: named(family.name)?, indices, sort, constructors })
    }

    /// Adds to `spec` the template polymorphism that is claimed for it. The kernel checks that.
    fn template(&mut self, template: Value, spec: &mut BlockSpec) -> Parsed<()> {
        let form = self.layout.template;
        let mut levels = self.levels();
        match form {
            Template::Levels => {
                for level in template.fields::<2>()?[0].list()? {
                    spec.template
                        .push(level.option()?.map(|level| levels.level(level)).transpose()?);
                }
            }
            Template::Flags => {
                let [marks, context] = template.fields()?;
                let taking = spec.parameters.iter().filter(|entry| entry.value.is_none());
                for (mark, Entry { ty, .. }) in marks.list()?.into_iter().zip(taking) {
                    spec.template.push(if flag(mark)? { final_level(ty) } else { None });
                }
                spec.template_bounds = Some(bounds(&spec.template, levels.declared(context)?.1));
            }
            Template::Variables => {
                let [sorts, conclusion, context, defaults] = template.fields()?;
                let (defaults, mut deciding) = (levels.instance(defaults)?, Vec::new());
                let quality = levels.sort(conclusion)?.quality();
                for sort in sorts.list()? {
                    let sort = sort.option()?.map(|sort| levels.sort(sort)).transpose()?;
                    let variable = sort.as_ref().and_then(only_level).and_then(Level::as_variable);
                    spec.template.push(variable.and_then(|at| defaults.get(at as usize).copied()));
                    let shares_quality = sort.is_some_and(|sort| sort.quality() == quality);
                    deciding.push(shares_quality && quality.as_bound().is_some());
                }
                let constraints = levels.binders(context)?.1.constraints.into_iter();
                let constraints =
                    constraints.map(|c| Constraint(c.0.at(&defaults), c.1, c.2.at(&defaults)));
                spec.template_bounds = Some(bounds(&spec.template, constraints.collect()));
                spec.template_quality = Some(deciding);
            }
        }
        Ok(())
    }

    /// Whether the file says of some type that it eliminates into more sorts than in `block`.
    pub fn eliminates_more(&mut self, view: &BlockView, block: &Block) -> Result<bool, Failure> {
        for (family, inductive) in
            view.families()?.iter().zip((0..).map_while(|at| block.inductive(at)))
        {
            if !self.is_as_squashed(family.squash, &inductive)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether `recorded` has a type squashed at every instance at which `own` is.
    fn is_as_squashed(&mut self, recorded: Value, inductive: &Inductive) -> Parsed<bool> {
        if !self.layout.squash_sets {
            return Ok(
                choice(recorded, &[true, true, true, false])? || inductive.eliminates_anywhere()
            );
        }
        let Some(recorded) = recorded.option()? else { return Ok(inductive.eliminates_anywhere()) };
        let Some(set) = recorded.option()? else { return Ok(true) };
        let asked =
            set.tree::<4>()?.into_iter().map(|[_, quality, ..]| self.levels().quality(quality));
        let asked: Vec<Quality> = asked.collect::<Parsed<_>>()?;
        // Whatever eliminates to a quality eliminates to all that this one does.
        let is_asked = |need: &Quality| {
            asked.contains(need)
                || asked.contains(&Quality::Type)
                || *need == Quality::SProp && asked.contains(&Quality::Prop)
        };
        Ok(match inductive.squash() {
            Squash::Never => true,
            Squash::Unless(needs) => needs.iter().all(is_asked),
            _ => is_asked(&Quality::Type) && inductive.sort().quality() != Quality::Type,
        })
    }

    /// What the file claims of each type of a block that is in scope.
    pub fn claims(&mut self, view: &BlockView) -> Result<Vec<Claims>, Failure> {
        let claims = view.families()?.into_iter().map(|family| {
            let ty = family.ty.map(|ty| self.term(ty)).transpose()?;
            let constructors = family.constructor_types.items()?.map(|ty| self.term(ty));
            Ok(Claims {
                ty,
                constructors: constructors.collect::<Result<_, _>>()?,
                eta: family.eta,
            })
        });
        claims.collect()
    }
}
