//! Placing a hiproof in the plane: a sequence runs downwards, a tensor sideways, and a label frames its body.
//!
//! Each subterm gets a rectangle of its own, with wires entering at the top and leaving at the bottom in order, so
//! nothing overlaps and no wires cross. A goal is written once, above the first box or step that its wire meets.

use super::caption::Caption;
use super::{Derivation, Describe, Description, Hiproof, Proof, deeper};

pub(super) const COLUMN: f64 = 7.3;
pub(super) const LINE: f64 = 16.0;
/// The room around a caption, to each side and above and below together.
pub(super) const PADDING: f64 = 9.0;
const MARGIN: f64 = 12.0;
const GAP: f64 = 16.0;
/// The distance between the wires that leave one step.
const PORT: f64 = 10.0;
const GOAL_LINES: usize = 8;
const TITLE_LINES: usize = 3;

pub(super) enum Shape {
    /// A curve from `(x, y)` to `(x + width, y + height)`; `width` may be negative.
    Wire,
    /// A wire that ends in an arrowhead.
    Arrow,
    /// A box inside this many others.
    Frame(usize),
    /// The bar at the top of such a box.
    Title(Caption, usize),
    Step(Caption),
    /// A step that leaves no goal.
    Leaf(Caption),
    Goal(Caption),
    OpenGoal(Caption),
}

pub(super) struct Item {
    pub shape: Shape,
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

pub(super) struct Picture {
    pub items: Vec<Item>,
    pub width: f64,
    pub height: f64,
}

/// The rectangle of a subterm: the items `start..end`, and where wires meet its top and its bottom.
struct Block {
    start: usize,
    end: usize,
    width: f64,
    height: f64,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

/// The goal on a wire, until it has been written.
type Pending = Option<Description>;

struct Layout<'a, G> {
    items: Vec<Item>,
    /// Moves, as differences: an item moves by the sum of the entries up to its own.
    moves: Vec<(f64, f64)>,
    /// The goals that the atoms still to come produce.
    goals: std::slice::Iter<'a, G>,
}

/// The picture of a derivation.
pub(super) fn place<A: Describe, L: Describe, G: Describe>(
    derivation: &Derivation<A, L, G>,
) -> Picture {
    let mut layout =
        Layout { items: Vec::new(), moves: vec![(0.0, 0.0)], goals: derivation.goals.iter() };
    let inputs = layout.take_goals(derivation.initial().len());
    let unwritten = inputs.iter().any(Option::is_none);
    let mut outputs = Vec::new();
    let mut block = layout.term(&derivation.proof, 0, &mut inputs.into_iter(), &mut outputs);
    if unwritten {
        layout.shift(&mut block, 0.0, MARGIN);
        block.inputs.iter().for_each(|port| layout.push(Shape::Wire, *port, 0.0, 0.0, MARGIN));
        (block.end, block.height) = (layout.items.len(), block.height + MARGIN);
    }
    if !outputs.is_empty() {
        let ends =
            derivation.remaining.iter().map(|goal| layout.open_goal(goal.describe())).collect();
        let ends = layout.beside(ends, &block.outputs);
        block = layout.above(block, ends);
    }
    layout.shift(&mut block, GAP, GAP);
    let (mut x, mut y) = (0.0, 0.0);
    for (item, (dx, dy)) in layout.items.iter_mut().zip(layout.moves) {
        (x, y) = (x + dx, y + dy);
        (item.x, item.y) = (item.x + x, item.y + y);
    }
    Picture {
        items: layout.items,
        width: block.width + 2.0 * GAP,
        height: block.height + 2.0 * GAP,
    }
}

fn size(caption: &Caption) -> (f64, f64) {
    let width = (caption.columns() as f64 * COLUMN / 2.0).ceil() * 2.0;
    (width + 2.0 * PADDING, caption.lines.len().max(1) as f64 * LINE + PADDING)
}

fn middle(ports: &[f64]) -> f64 {
    ports.first().zip(ports.last()).map_or(0.0, |(first, last)| (first + last) / 2.0)
}

impl<G: Describe> Layout<'_, G> {
    fn take_goals(&mut self, count: usize) -> Vec<Pending> {
        let goals = self.goals.by_ref().take(count).map(Describe::describe);
        goals.map(|goal| Some(goal).filter(|goal| !goal.text.trim().is_empty())).collect()
    }

    fn push(&mut self, shape: Shape, x: f64, y: f64, width: f64, height: f64) {
        self.items.push(Item { shape, x, y, width, height });
        self.moves.push((0.0, 0.0));
    }

    fn shift(&mut self, block: &mut Block, x: f64, y: f64) {
        let (start, end) = (block.start, block.end);
        self.moves[start] = (self.moves[start].0 + x, self.moves[start].1 + y);
        self.moves[end] = (self.moves[end].0 - x, self.moves[end].1 - y);
        block.inputs.iter_mut().chain(&mut block.outputs).for_each(|port| *port += x);
    }

    /// A block of the items from `start` on, with one wire in and `outputs` wires out, about its centre.
    fn centred(&self, start: usize, width: f64, height: f64, outputs: usize) -> Block {
        let port =
            |index: usize| (width + PORT * (2.0 * index as f64 + 1.0 - outputs as f64)) / 2.0;
        let (inputs, outputs) = (vec![width / 2.0], (0..outputs).map(port).collect());
        Block { start, end: self.items.len(), width, height, inputs, outputs }
    }

    fn node(&mut self, shape: fn(Caption) -> Shape, caption: Caption, outputs: usize) -> Block {
        let (width, height) = size(&caption);
        let width = width.max(2.0 * MARGIN + PORT * outputs.saturating_sub(1) as f64);
        self.push(shape(caption), 0.0, 0.0, width, height);
        self.centred(self.items.len() - 1, width, height, outputs)
    }

    fn open_goal(&mut self, goal: Description) -> Block {
        let (start, caption) = (self.items.len(), Caption::new(goal, GOAL_LINES));
        let (width, height) = if caption.lines.is_empty() { (0.0, 0.0) } else { size(&caption) };
        self.push(Shape::Arrow, width / 2.0, 0.0, 0.0, MARGIN);
        if height > 0.0 {
            self.push(Shape::OpenGoal(caption), 0.0, MARGIN, width, height);
        }
        self.centred(start, width, MARGIN + height, 0)
    }

    fn term<A: Describe, L: Describe>(
        &mut self,
        proof: &Hiproof<A, L>,
        depth: usize,
        inputs: &mut std::vec::IntoIter<Pending>,
        outputs: &mut Vec<Pending>,
    ) -> Block {
        deeper(|| match proof.view() {
            Proof::Empty => self.beside(Vec::new(), &[]),
            Proof::Id => {
                outputs.push(inputs.next().flatten());
                self.centred(self.items.len(), 0.0, 0.0, 1)
            }
            Proof::Atom(atom, premises) => self.under_goal(inputs.next().flatten(), |this| {
                outputs.extend(this.take_goals(*premises));
                let shape = if *premises == 0 { Shape::Leaf } else { Shape::Step };
                this.node(shape, Caption::new(atom.describe(), TITLE_LINES), *premises)
            }),
            Proof::Solved => self.under_goal(inputs.next().flatten(), |this| {
                this.node(Shape::Leaf, Caption::new(Description::new("✓"), TITLE_LINES), 0)
            }),
            Proof::Label(label, body) => self.under_goal(inputs.next().flatten(), |this| {
                let body = this.term(body, depth + 1, &mut vec![None].into_iter(), outputs);
                this.frame(body, Caption::new(label.describe(), TITLE_LINES), depth)
            }),
            Proof::Sequence(first, second) => {
                let mut between = Vec::new();
                let first = self.term(first, depth, inputs, &mut between);
                let second =
                    self.row(second, depth, &mut between.into_iter(), outputs, &first.outputs);
                self.above(first, second)
            }
            Proof::Tensor(..) => self.row(proof, depth, inputs, outputs, &[]),
        })
    }

    /// The parts of a tensor, or any other term as a row of one, to go under wires that end at `under`.
    fn row<A: Describe, L: Describe>(
        &mut self,
        mut proof: &Hiproof<A, L>,
        depth: usize,
        inputs: &mut std::vec::IntoIter<Pending>,
        outputs: &mut Vec<Pending>,
        under: &[f64],
    ) -> Block {
        let mut parts = Vec::new();
        while let Proof::Tensor(left, right) = proof.view() {
            parts.push(self.term(left, depth, inputs, outputs));
            proof = right;
        }
        parts.push(self.term(proof, depth, inputs, outputs));
        self.beside(parts, under)
    }

    fn under_goal(&mut self, goal: Pending, place: impl FnOnce(&mut Self) -> Block) -> Block {
        let Some(goal) = goal else { return place(self) };
        let goal = self.node(Shape::Goal, Caption::new(goal, GOAL_LINES), 1);
        let below = place(self);
        self.above(goal, below)
    }

    /// One block over another, with the wires between them as straight as they can be.
    fn above(&mut self, mut top: Block, mut bottom: Block) -> Block {
        let offset = middle(&top.outputs) - middle(&bottom.inputs);
        let slant =
            top.outputs.iter().zip(&bottom.inputs).map(|(from, to)| (to + offset - from).abs());
        let gap = (MARGIN + 2.2 * slant.fold(0.0, f64::max).sqrt()).min(80.0).round();
        let (top_x, bottom_x) = ((-offset).max(0.0), offset.max(0.0));
        self.shift(&mut top, top_x, 0.0);
        self.shift(&mut bottom, bottom_x, top.height + gap);
        for (from, to) in top.outputs.iter().zip(&bottom.inputs) {
            self.push(Shape::Wire, *from, top.height, to - from, gap);
        }
        let (width, height) =
            ((top_x + top.width).max(bottom_x + bottom.width), top.height + gap + bottom.height);
        Block {
            start: top.start,
            end: self.items.len(),
            width,
            height,
            inputs: top.inputs,
            outputs: bottom.outputs,
        }
    }

    /// Blocks in a row, with the wires of the shorter ones drawn on to the bottom. Their entries are at least as far
    /// apart as the wires that end at `under`, so that those run straight where there is room.
    fn beside(&mut self, parts: Vec<Block>, under: &[f64]) -> Block {
        let start = parts.first().map_or(self.items.len(), |part| part.start);
        let height = parts.iter().map(|part| part.height).fold(0.0, f64::max);
        let (mut x, mut inputs, mut outputs) = (0.0_f64, Vec::<f64>::new(), Vec::new());
        for mut part in parts {
            if let (Some(previous), Some(entry), Some(wire)) =
                (inputs.last(), part.inputs.first(), under.get(inputs.len()))
            {
                x = x.max(previous + wire - under[inputs.len() - 1] - entry);
            }
            self.shift(&mut part, x, 0.0);
            if part.height < height {
                for port in &part.outputs {
                    self.push(Shape::Wire, *port, part.height, 0.0, height - part.height);
                }
            }
            x += part.width + GAP;
            inputs.append(&mut part.inputs);
            outputs.append(&mut part.outputs);
        }
        Block { start, end: self.items.len(), width: (x - GAP).max(0.0), height, inputs, outputs }
    }

    fn frame(&mut self, mut body: Block, title: Caption, depth: usize) -> Block {
        let (title_width, bar) = size(&title);
        let (width, height) =
            (title_width.max(body.width + 2.0 * MARGIN), bar + body.height + 2.0 * MARGIN);
        let left = (width - body.width) / 2.0;
        self.shift(&mut body, left, bar + MARGIN);
        self.push(Shape::Frame(depth), 0.0, 0.0, width, height);
        self.push(Shape::Title(title, depth), 0.0, 0.0, width, bar);
        for port in &body.inputs {
            self.push(Shape::Wire, *port, bar, 0.0, MARGIN);
        }
        for port in &body.outputs {
            self.push(Shape::Wire, *port, height - MARGIN, 0.0, MARGIN);
        }
        Block { end: self.items.len(), width, height, ..body }
    }
}
