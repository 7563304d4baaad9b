//! Simple types with polymorphic constants, inferred by unification. They serve only to reject
//! ill-typed files: in the kernel all terms have one type.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::with_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Type(u32);

/// A type constructor, such as `list`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Former(u32);

pub(super) const NAT: Former = Former(0);
pub(super) const STRING: Former = Former(1);
pub(super) const PAIR: Former = Former(2);

#[derive(Clone)]
enum Node {
    Unknown,
    Same(Type),
    Formed(Former, Rc<[Type]>),
}

pub(super) struct Types {
    nodes: Vec<Node>,
    formers: Vec<(String, usize)>,
    /// The nodes visited by the occurs check.
    pub work: u64,
}

impl Default for Types {
    fn default() -> Types {
        let formers =
            [("nat", 0), ("string", 0), ("*", 2)].map(|(name, arity)| (name.into(), arity));
        Types { nodes: Vec::new(), formers: formers.into(), work: 0 }
    }
}

impl Types {
    pub fn former(&mut self, name: &str, arity: usize) -> Former {
        self.formers.push((name.into(), arity));
        Former(self.formers.len() as u32 - 1)
    }

    pub fn arity(&self, former: Former) -> usize {
        self.formers[former.0 as usize].1
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    pub fn unknown(&mut self) -> Type {
        self.add(Node::Unknown)
    }

    pub fn form(&mut self, former: Former, arguments: &[Type]) -> Type {
        self.add(Node::Formed(former, arguments.into()))
    }

    fn find(&mut self, ty: Type) -> (Type, Node) {
        let mut root = ty;
        while let Node::Same(next) = self.nodes[root.0 as usize] {
            root = next;
        }
        if root != ty {
            self.nodes[ty.0 as usize] = Node::Same(root);
        }
        (root, self.nodes[root.0 as usize].clone())
    }

    /// Copies of declared types, with new unknowns for their variables.
    pub fn instantiate(&mut self, declared: &[Type]) -> Vec<Type> {
        let mut images = FxHashMap::default();
        declared.iter().map(|ty| self.copy(*ty, &mut images)).collect()
    }

    fn copy(&mut self, ty: Type, images: &mut FxHashMap<Type, Type>) -> Type {
        match self.find(ty) {
            (root, Node::Formed(_, arguments)) if arguments.is_empty() => root,
            (_, Node::Formed(former, arguments)) => {
                let copies: Vec<_> =
                    with_stack(|| arguments.iter().map(|it| self.copy(*it, images)).collect());
                self.form(former, &copies)
            }
            (root, _) => *images.entry(root).or_insert_with(|| self.unknown()),
        }
    }

    pub fn unify(&mut self, a: Type, b: Type) -> bool {
        let (mut pending, mut seen) = (vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = pending.pop() {
            match (self.find(a), self.find(b)) {
                ((a, _), (b, _)) if a == b => {}
                ((a, Node::Formed(f, xs)), (b, Node::Formed(g, ys))) => {
                    if f != g {
                        return false;
                    } else if !xs.is_empty() && seen.insert((a, b)) {
                        pending.extend(xs.iter().copied().zip(ys.iter().copied()));
                    }
                }
                ((other, Node::Formed(..)), (unknown, _)) | ((unknown, _), (other, _)) => {
                    if self.occurs(unknown, other) {
                        return false;
                    }
                    self.nodes[unknown.0 as usize] = Node::Same(other);
                }
            }
        }
        true
    }

    fn occurs(&mut self, unknown: Type, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            self.work += 1;
            match self.find(ty) {
                (root, _) if root == unknown => return true,
                (root, Node::Formed(_, parts)) if !parts.is_empty() && seen.insert(root) => {
                    pending.extend(parts.iter())
                }
                _ => {}
            }
        }
        false
    }

    /// The text of a type, down to some depth.
    pub fn show(&mut self, ty: Type, depth: u32) -> String {
        let Node::Formed(former, arguments) = self.find(ty).1 else { return "_".into() };
        if depth == 0 && !arguments.is_empty() {
            return "…".into();
        }
        let parts = arguments.iter().map(|part| self.show(*part, depth - 1));
        let mut parts: Vec<_> =
            parts.map(|it| if it.contains(' ') { format!("({it})") } else { it }).collect();
        parts.insert(usize::from(former == PAIR), self.formers[former.0 as usize].0.clone());
        parts.join(" ")
    }
}
