//! Taking a `.vo` file apart and putting it together again, with fresh digests.

use md5::{Digest, Md5};

/// An OCaml value: an integer, or the number of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Int(i64),
    Object(usize),
}

#[derive(Clone, Debug)]
pub enum Object {
    Block(u8, Vec<Item>),
    Text(Vec<u8>),
    Float([u8; 8]),
}

/// A marshalled value, as a graph.
#[derive(Clone)]
pub struct Graph {
    pub objects: Vec<Object>,
    pub root: Item,
}

#[derive(Clone)]
pub struct Library {
    header: [u8; 8],
    pub segments: Vec<(String, Vec<u8>)>,
}

fn number(bytes: &mut &[u8], length: usize) -> usize {
    bytes.split_off(..length).unwrap().iter().fold(0, |all, byte| all << 8 | usize::from(*byte))
}

impl Library {
    pub fn read(path: &std::path::Path) -> Library {
        let bytes = std::fs::read(path).unwrap();
        let table = &mut &bytes[number(&mut &bytes[8..], 8)..];
        let segments = (0..number(table, 4)).map(|_| {
            let length = number(table, 4);
            let name = String::from_utf8(table.split_off(..length).unwrap().to_vec()).unwrap();
            let (start, length, _digest) =
                (number(table, 8), number(table, 8), table.split_off(..16));
            (name, bytes[start..start + length].to_vec())
        });
        Library { header: bytes[..8].try_into().unwrap(), segments: segments.collect() }
    }

    pub fn segment(&mut self, name: &str) -> &mut Vec<u8> {
        &mut self.segments.iter_mut().find(|segment| segment.0 == name).unwrap().1
    }

    pub fn edit<T>(&mut self, segment: &str, edit: impl FnOnce(&mut Graph) -> T) -> T {
        let mut graph = Graph::parse(self.segment(segment));
        let result = edit(&mut graph);
        *self.segment(segment) = graph.marshal();
        result
    }

    /// Makes it claim to be of the version with this magic number.
    pub fn relabel(&mut self, number: u32) {
        self.header[4..].copy_from_slice(&number.to_be_bytes());
    }

    pub fn write(&self, path: &std::path::Path) {
        std::fs::write(path, self.bytes()).unwrap();
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (mut body, mut table) =
            (Vec::new(), (self.segments.len() as u32).to_be_bytes().to_vec());
        for (name, contents) in &self.segments {
            let digest = Md5::digest(contents);
            let [start, length] =
                [16 + body.len(), contents.len()].map(|n| (n as u64).to_be_bytes());
            table.extend(
                [&(name.len() as u32).to_be_bytes()[..], name.as_bytes(), &start, &length, &digest]
                    .concat(),
            );
            body.extend([contents, &digest[..]].concat());
        }
        [&self.header[..], &(16 + body.len() as u64).to_be_bytes(), &body, &table].concat()
    }
}

impl Graph {
    pub fn parse(bytes: &[u8]) -> Graph {
        let (input, mut graph) =
            (&mut &bytes[20..], Graph { objects: Vec::new(), root: Item::Int(0) });
        let (mut numbered, mut places) = (Vec::new(), vec![None]);
        while let Some(place) = places.pop() {
            let text = |length: usize, input: &mut &[u8]| {
                Object::Text(input.split_off(..length).unwrap().to_vec())
            };
            let block =
                |tag: usize, size: usize| Object::Block(tag as u8, vec![Item::Int(0); size]);
            let read = match number(input, 1) {
                code @ 0x80.. => Ok(block(code & 15, code >> 4 & 7)),
                code @ 0x40.. => Err(Item::Int(code as i64 & 0x3F)),
                code @ 0x20.. => Ok(text(code & 0x1F, input)),
                code @ 0..=3 => Err(Item::Int(
                    (number(input, 1 << code) as i64) << (64 - (8 << code)) >> (64 - (8 << code)),
                )),
                code @ 4..=6 => Err(numbered[numbered.len() - number(input, 1 << (code - 4))]),
                8 => Ok(Some(number(input, 4))
                    .map(|header| block(header & 0xFF, header >> 10))
                    .unwrap()),
                code @ (9 | 10) => Ok(text(number(input, if code == 9 { 1 } else { 4 }), input)),
                12 => Ok(Object::Float(input.split_off(..8).unwrap().try_into().unwrap())),
                code => panic!("marshalling code {code}"),
            };
            let item = read.map_or_else(
                |item| item,
                |object| {
                    let item = graph.add(object);
                    places.extend((0..graph.fields(item).len()).rev().map(|at| Some((item, at))));
                    numbered.extend((!graph.is_atom(item)).then_some(item));
                    item
                },
            );
            match place {
                Some((parent, at)) => graph.fields_mut(parent)[at] = item,
                None => graph.root = item,
            }
        }
        graph
    }

    pub fn marshal(&self) -> Vec<u8> {
        let (mut out, mut numbers, mut words) = (Vec::new(), vec![None; self.objects.len()], 0);
        let mut count = 0;
        let mut pending = vec![self.root];
        while let Some(item) = pending.pop() {
            let mut put = |code: u8, bytes: &[u8]| out.extend([code].iter().chain(bytes));
            let wide = |n: usize| (n as u32).to_be_bytes();
            let earlier = if let Item::Object(at) = item { numbers[at] } else { None };
            match (item, earlier) {
                (Item::Int(small @ 0..64), _) => put(0x40 + small as u8, &[]),
                (Item::Int(value), _) if value.unsigned_abs() < 1 << 30 => {
                    put(2, &(value as i32).to_be_bytes())
                }
                (Item::Int(value), _) => put(3, &value.to_be_bytes()),
                (_, Some(earlier)) => put(6, &wide(count - earlier)),
                (Item::Object(at), None) => {
                    match &self.objects[at] {
                        Object::Block(tag @ ..16, fields) if fields.len() < 8 => {
                            put(0x80 + tag + 16 * fields.len() as u8, &[])
                        }
                        Object::Block(tag, fields) => {
                            put(8, &wide(fields.len() << 10 | usize::from(*tag)))
                        }
                        Object::Text(text) => put(10, &[&wide(text.len())[..], text].concat()),
                        Object::Float(bytes) => put(12, bytes),
                    }
                    if !self.is_atom(item) {
                        (numbers[at], count) = (Some(count), count + 1);
                        words += 1 + match &self.objects[at] {
                            Object::Block(_, fields) => fields.len(),
                            Object::Text(text) => text.len() / 8 + 1,
                            Object::Float(_) => 1,
                        };
                    }
                    pending.extend(self.fields(item).iter().rev());
                }
            }
        }
        let header =
            [0x8495_A6BE, out.len(), count, words, words].map(|n| (n as u32).to_be_bytes());
        [header.as_flattened(), &out].concat()
    }

    fn is_atom(&self, item: Item) -> bool {
        self.tag(item).is_some() && self.fields(item).is_empty()
    }

    pub fn add(&mut self, object: Object) -> Item {
        self.objects.push(object);
        Item::Object(self.objects.len() - 1)
    }

    pub fn block(&mut self, tag: u8, fields: &[Item]) -> Item {
        self.add(Object::Block(tag, fields.to_vec()))
    }

    fn as_block(&self, item: Item) -> Option<(u8, &[Item])> {
        let Item::Object(at) = item else { return None };
        let Object::Block(tag, fields) = &self.objects[at] else { return None };
        Some((*tag, fields))
    }

    pub fn tag(&self, item: Item) -> Option<u8> {
        self.as_block(item).map(|block| block.0)
    }

    /// Empty unless `item` is a block.
    pub fn fields(&self, item: Item) -> &[Item] {
        self.as_block(item).map_or(&[], |block| block.1)
    }

    pub fn fields_mut(&mut self, item: Item) -> &mut Vec<Item> {
        let Item::Object(at) = item else { panic!("an integer has no fields") };
        let Object::Block(_, fields) = &mut self.objects[at] else {
            panic!("only a block has fields")
        };
        fields
    }

    /// The blocks that have fields.
    pub fn blocks(&self) -> Vec<Item> {
        (0..self.objects.len())
            .map(Item::Object)
            .filter(|item| !self.fields(*item).is_empty())
            .collect()
    }

    /// What is reached from `item` by taking these fields in turn.
    pub fn at(&self, item: Item, path: &[usize]) -> Item {
        path.iter().fold(item, |item, at| self.fields(item)[*at])
    }

    /// The constants of a library segment, each with its label.
    pub fn constants(&self) -> Vec<(String, Item)> {
        let pairs = (0..self.objects.len()).map(|at| self.fields(Item::Object(at)));
        let constants = pairs.filter_map(|pair| {
            let (&[Item::Object(label), field], Some(0)) =
                (pair, pair.last().and_then(|field| self.tag(*field)))
            else {
                return None;
            };
            let (Object::Text(label), &[constant]) = (&self.objects[label], self.fields(field))
            else {
                return None;
            };
            (self.fields(constant).len() == 9)
                .then(|| (String::from_utf8_lossy(label).into_owned(), constant))
        });
        constants.collect()
    }
}
