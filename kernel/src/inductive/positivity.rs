//! Strict positivity, and the recursive positions that it finds for the guard conditions.
//!
//! In `Inductive rose := Rose (n : nat) (children : list rose)`, `n` does not mention `rose`.
//! `children` does, as a uniform parameter of `list`, so the constructors of `list` are checked
//! in turn with `rose` for that parameter. That gives two shapes: shape 0 is `rose`, with fields
//! `[[None, Some(1)]]`, and shape 1 is this `list`, with `[[], [Some(0), Some(1)]]`.

use rustc_hash::FxHashMap;

use super::formation::{Draft, Opened};
use crate::machine::heap::{Cell, Cells, InstanceId, Node};
use crate::machine::occurrence::Occurrences;
use crate::machine::session::{Analysis, Session};
use crate::syntax::derived::{Former, Shape};
use crate::syntax::global::Body;
use crate::{Block, Inductive, Recursion, Result, Rule};

struct Positivity<'s, 'a> {
    session: &'s mut Session<'a>,
    opened: &'s Opened,
    occurrences: Occurrences,
    shapes: Vec<Shape>,
    /// For the variable that stands for a container inside its own constructors: its shape, and
    /// how many of its parameters are uniform.
    containers: FxHashMap<Cell, (u32, usize)>,
    uniform: usize,
}

impl<'a> Analysis<'a> for Positivity<'_, 'a> {
    fn session(&mut self) -> &mut Session<'a> {
        self.session
    }
}

impl Session<'_> {
    /// The shapes of the block, and how many of its parameters are uniform.
    pub(super) fn check_positivity(
        &mut self,
        draft: &Draft,
        opened: &Opened,
    ) -> Result<(Box<[Shape]>, usize)> {
        let formers = (0..draft.families.len() as u16).map(Former::Own);
        let mut check = Positivity {
            session: self,
            opened,
            occurrences: Occurrences::of(&opened.types),
            shapes: formers.map(|former| Shape { former, fields: Vec::new() }).collect(),
            containers: FxHashMap::default(),
            uniform: opened.parameters.variables.len(),
        };
        for (constructor, (fields, indices)) in draft.constructors.iter().zip(&opened.fields) {
            let fields = check.constructor(&fields.variables, indices)?;
            if draft.spec.recursion == Recursion::None && fields.iter().any(Option::is_some) {
                return Err(Rule::InductiveShape.because("it recurses, and is declared not to"));
            }
            check.shapes[usize::from(constructor.family)].fields.push(fields);
        }
        Ok((check.shapes.into(), check.uniform))
    }
}

impl<'a> Positivity<'_, 'a> {
    /// Fails if the block occurs in one of `cells`, even after it is reduced at the head.
    fn forbid(&mut self, cells: &[Cell]) -> Result<()> {
        for &cell in cells {
            if self.occurrences.in_cell(&self.session.heap, cell) {
                let value = self.session.whnf(cell)?;
                let waived = self.session.checker.waivers().positivity;
                if !waived && self.occurrences.in_cell(&self.session.heap, value) {
                    return Err(self.session.refuse(Rule::Positivity, &[("it occurs in", value)]));
                }
            }
        }
        Ok(())
    }

    fn constructor(&mut self, fields: &[Cell], indices: &[Cell]) -> Result<Box<[Option<u32>]>> {
        self.forbid(indices)?;
        fields.iter().map(|field| self.field(self.session.declared_type(*field))).collect()
    }

    /// Checks that the block occurs strictly positively in `ty`, and gives its shape if it does.
    fn field(&mut self, mut ty: Cell) -> Result<Option<u32>> {
        while let Some([variable, codomain]) = self.session.open_product(ty)? {
            self.forbid(&[self.session.declared_type(variable)])?;
            ty = codomain;
        }
        let ty = self.session.whnf(ty)?;
        let (head, args) = self.session.heap.spine(ty);
        let args = self.session.heap.cells(args);
        if let Some(number) = self.opened.types.iter().position(|ty| *ty == head) {
            self.forbid(&args)?;
            self.count_uniform(&args)?;
            return Ok(Some(number as u32));
        }
        if let Some(&(shape, uniform)) = self.containers.get(&head) {
            self.forbid(args.get(uniform..).unwrap_or_default())?;
            return Ok(Some(shape));
        }
        let nested = self.occurrences.in_any(&self.session.heap, &args);
        match self.session.heap[head] {
            Node::Inductive(block, _, instance) if nested && block.0.families.len() == 1 => {
                self.nested(|check| check.container(block, instance, &args)).map(Some)
            }
            Node::Constant(array, _) if nested && matches!(array.0.body, Body::BuiltinType) => {
                let element = self.nested(|check| check.field(args[0]))?;
                self.shapes.push(Shape { former: Former::Array, fields: vec![[element].into()] });
                Ok(Some(self.shapes.len() as u32 - 1))
            }
            _ => self.forbid(&[ty]).map(|()| None),
        }
    }

    fn count_uniform(&mut self, args: &[Cell]) -> Result<()> {
        for (at, parameter) in
            self.opened.parameters.variables.iter().enumerate().take(self.uniform)
        {
            if self.session.whnf(args.get(at).copied().unwrap_or(Cell::NONE))? != *parameter {
                self.uniform = at;
                break;
            }
        }
        Ok(())
    }

    /// The block may occur in the uniform parameters of an earlier type that is not mutual, if it
    /// is then strictly positive in that type's constructors.
    fn container(&mut self, block: &'a Block, instance: InstanceId, args: &[Cell]) -> Result<u32> {
        let (uniform, others) = args.split_at(block.0.uniform.min(args.len()));
        self.forbid(others)?;
        let shape = self.shapes.len();
        let former = Former::Nested(Inductive { block: block.clone(), number: 0 });
        self.shapes.push(Shape { former, fields: Vec::new() });

        let levels = self.session.levels(instance);
        let ty = self.session.share(&block.family(0).ty, levels);
        let container = self.session.fresh(block.name(), ty);
        self.containers.insert(container, (shape as u32, uniform.len()));
        let env = self.session.heap.bind(levels, container);
        let env = self.session.bind_entries(&block.0.parameters, env, uniform, &[]).env;
        for constructor in &block.0.constructors {
            let fields = self.session.bind_entries(&constructor.fields, env, &[], &[]);
            let indices = constructor.indices.iter();
            let indices: Cells =
                indices.map(|index| self.session.share(index, fields.env)).collect();
            let fields = self.constructor(&fields.arguments, &indices)?;
            self.shapes[shape].fields.push(fields);
        }
        Ok(shape as u32)
    }
}
