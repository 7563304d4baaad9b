//! Changing one node of a real proof.

use std::collections::HashSet;

use rand::prelude::*;

use super::vo::{Graph, Item, Library, Object};

/// Tags of Coq's terms.
pub const VARIABLE: u8 = 0;
const SORT: u8 = 4;
pub const APPLICATION: u8 = 9;
const CONSTRUCTOR: u8 = 12;

pub const KINDS: [&str; 4] = ["index", "constructor", "universe", "swap"];

fn subterms(graph: &Graph, term: Item) -> Vec<Item> {
    let (fields, all) =
        (graph.fields(term), |path: &[usize]| graph.fields(graph.at(term, path)).to_vec());
    match graph.tag(term) {
        Some(5) => vec![fields[0], fields[2]],
        Some(6..=8 | 16) => fields[1..].to_vec(),
        Some(APPLICATION) => [vec![fields[0]], all(&[1])].concat(),
        Some(13) => {
            let scopes =
                all(&[6]).into_iter().chain([fields[3]]).map(|scope| graph.at(scope, &[1]));
            scopes.chain(all(&[2])).chain([fields[5]]).collect()
        }
        Some(14 | 15) => [all(&[0, 1, 1]), all(&[0, 1, 2])].concat(),
        _ => Vec::new(),
    }
}

/// The terms of a table of opaque proofs.
pub fn proofs(graph: &Graph) -> Vec<Item> {
    graph.fields(graph.root).iter().map(|entry| graph.at(*entry, &[0, 0])).collect()
}

/// Changes one node of one opaque proof of `library`, as `seed` says; gives the kind of change.
pub fn mutate(library: &mut Library, seed: u64) -> &'static str {
    let (random, kind) = (&mut SmallRng::seed_from_u64(seed), KINDS[seed as usize % KINDS.len()]);
    library.edit("opaques", |graph| {
        let (mut nodes, mut seen, mut next) = (proofs(graph), HashSet::new(), 0);
        while let Some(&node) = nodes.get(next) {
            nodes.extend(subterms(graph, node).into_iter().filter(|child| seen.insert(*child)));
            next += 1;
        }
        let tag = [VARIABLE, CONSTRUCTOR, SORT, APPLICATION][seed as usize % KINDS.len()];
        nodes.retain(|node| {
            graph.tag(*node) == Some(tag)
                && (tag != APPLICATION || graph.fields(graph.at(*node, &[1])).len() > 1)
        });
        let node = *nodes.choose(random).expect("a node of each kind");
        let mut fields = graph.fields(node).to_vec();
        let mut nearby = |item| match item {
            Item::Int(number) => {
                Item::Int(if number == 1 || random.random() { number + 1 } else { number - 1 })
            }
            Item::Object(_) => unreachable!("indices and ranks are integers"),
        };
        match tag {
            VARIABLE => fields[0] = nearby(fields[0]),
            CONSTRUCTOR => {
                let other = [graph.at(node, &[0, 0, 0]), nearby(graph.at(node, &[0, 0, 1]))];
                let other = [graph.block(0, &other), graph.at(node, &[0, 1])];
                fields[0] = graph.block(0, &other);
            }
            SORT => {
                let sorts = nodes
                    .iter()
                    .map(|other| graph.at(*other, &[0]))
                    .chain([Item::Int(1), Item::Int(2)]);
                fields[0] = sorts.filter(|sort| *sort != fields[0]).choose(random).unwrap();
            }
            _ => {
                let mut arguments = graph.fields(fields[1]).to_vec();
                let at = random.random_range(1..arguments.len());
                arguments.swap(random.random_range(0..at), at);
                fields[1] = graph.add(Object::Block(0, arguments));
            }
        }
        *graph.fields_mut(node) = fields;
    });
    kind
}

/// The example libraries whose mutants have recorded verdicts, and how many each has.
pub const RECORDED: [&str; 2] = ["Basics", "Sorting"];
pub const MUTANTS: u64 = 160;

/// A table of the mutants of the examples, with whether `accepts` accepts each in its folder.
pub fn table(accepts: impl Fn(&std::path::Path, &str) -> bool) -> String {
    let (folder, mut table) = (tempfile::tempdir().unwrap(), String::new());
    for name in RECORDED {
        let file = format!("{name}.vo");
        let original = Library::read(&super::project("examples/coq").join(&file));
        for seed in 0..MUTANTS {
            let mut mutant = original.clone();
            let kind = mutate(&mut mutant, seed);
            mutant.write(&folder.path().join(&file));
            table += &format!(
                "{name}\t{seed}\t{kind}\t{}\n",
                if accepts(folder.path(), name) { "accept" } else { "reject" }
            );
        }
        original.write(&folder.path().join(&file));
    }
    table
}
