//! OCaml's `Marshal` format, read into a flat store that keeps the sharing of the data.
//!
//! Nothing here knows about Coq. Cyclic data is refused, so every walk over a store ends.

use crate::error::Malformed;

pub(crate) type Parsed<T> = Result<T, Malformed>;

/// The last two bits of a [`Handle`] say what the rest is.
const OBJECT: u32 = 0;
const SMALL: u32 = 1;
const WIDE: u32 = 2;

/// Tags that OCaml gives to strings, floats and what is opaque. Smaller ones are blocks.
const STRING: u32 = 252;
const FLOAT: u32 = 253;
const CUSTOM: u32 = 255;

/// Bits of an entry of [`Store::starts`]: the object is referred to again; it is being read.
const SHARED: u32 = 1 << 31;
const UNFINISHED: u32 = 1 << 30;

const TRUNCATED: Malformed = Malformed("more marshalled data");

/// A value of a store, without the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Handle(u32);

pub(crate) struct Store {
    /// Each object is a header, `size << 8 | tag`, and then its fields.
    words: Vec<u32>,
    /// Where each object starts, in the order that back references count. Object 0 is empty.
    starts: Vec<u32>,
    wide: Vec<i64>,
    text: Vec<u8>,
}

/// A value in its store.
#[derive(Clone, Copy)]
pub(crate) struct Value<'s> {
    store: &'s Store,
    raw: u32,
    /// Whether a walk may come to it again, if that is not for its own mark to say.
    again: Option<bool>,
}

struct Input<'b>(&'b [u8]);

impl<'b> Input<'b> {
    #[inline(always)]
    fn array<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let (first, rest) = self.0.split_first_chunk().ok_or(TRUNCATED)?;
        self.0 = rest;
        Ok(*first)
    }

    #[inline(always)]
    fn u8(&mut self) -> Parsed<u32> {
        Ok(self.array::<1>()?[0].into())
    }

    #[inline(always)]
    fn u32(&mut self) -> Parsed<u32> {
        self.array().map(u32::from_be_bytes)
    }

    #[inline(always)]
    fn bytes(&mut self, count: usize) -> Parsed<&'b [u8]> {
        self.0.split_off(..count).ok_or(TRUNCATED)
    }
}

enum Item {
    Done(u32),
    Block { tag: u32, size: u32 },
}

impl Store {
    /// Reads a marshalled value. Of its outermost block only the first `fields` are read.
    pub fn parse(bytes: &[u8], fields: u32) -> Parsed<Store> {
        let mut input = Input(bytes);
        if input.u32()? != 0x8495_A6BE {
            return Err(Malformed("a marshalled value"));
        }
        let [length, objects, _, words] = [input.u32()?, input.u32()?, input.u32()?, input.u32()?];
        if length as usize != input.0.len() || objects > length || length >= 1 << 28 {
            return Err(Malformed("a marshalled value of the length in its header"));
        }
        let mut store = Store {
            words: Vec::with_capacity(words.min(length) as usize + 2),
            starts: Vec::with_capacity(objects as usize + 1),
            wide: Vec::new(),
            text: Vec::new(),
        };
        store.words.extend([0, 0]);
        store.starts.push(0);
        store.fill(input, fields)
    }

    /// Reads items into their places. The root goes to word 1.
    fn fill(mut self, mut input: Input, mut most: u32) -> Parsed<Store> {
        // A field takes a byte at least, and no byte makes more than three words.
        let room = 3 * input.0.len() + 2;
        let (mut next, mut end, mut object) = (1, 2, 0);
        let mut outer: Vec<[u32; 3]> = Vec::new();
        loop {
            while next == end {
                self.starts[object as usize] &= !UNFINISHED;
                let Some(resumed) = outer.pop() else { return Ok(self) };
                [next, end, object] = resumed;
            }
            let place = next as usize;
            next += 1;
            self.words[place] = match self.item(&mut input)? {
                Item::Done(raw) => raw,
                Item::Block { size: 0, .. } => OBJECT,
                Item::Block { tag, size } => {
                    let (size, start) = (size.min(most), self.words.len());
                    if tag >= STRING || start + size as usize >= room {
                        return Err(Malformed("a block that fits in the data"));
                    }
                    outer.push([next, end, object]);
                    (next, object) = (start as u32 + 1, self.starts.len() as u32);
                    (end, most) = (next + size, u32::MAX);
                    self.starts.push(start as u32 | UNFINISHED);
                    self.words.extend_from_slice(&[size << 8 | tag, 0, 0, 0, 0, 0, 0, 0]);
                    match size {
                        ..8 => self.words.truncate(end as usize),
                        _ => self.words.resize(end as usize, 0),
                    }
                    object << 2
                }
            };
        }
    }

    #[inline(always)]
    fn item(&mut self, input: &mut Input) -> Parsed<Item> {
        let code = input.u8()?;
        let back = match code {
            0x80.. => return Ok(Item::Block { tag: code & 0xF, size: code >> 4 & 0x7 }),
            0x40.. => return Ok(Item::Done((code & 0x3F) << 2 | SMALL)),
            0x04 => input.u8()?,
            0x05 => u16::from_be_bytes(input.array()?).into(),
            0x06 => input.u32()?,
            _ => return self.rare_item(code, input),
        };
        let object = self.starts.len().wrapping_sub(back as usize);
        match self.starts.get_mut(object) {
            Some(start) if object > 0 && *start & UNFINISHED == 0 => {
                *start |= SHARED;
                Ok(Item::Done((object as u32) << 2))
            }
            _ => Err(Malformed("a reference to an earlier, finished object")),
        }
    }

    #[inline(always)]
    fn rare_item(&mut self, code: u32, input: &mut Input) -> Parsed<Item> {
        Ok(Item::Done(match code {
            0x00 => self.integer(i8::from_be_bytes(input.array()?).into()),
            0x01 => self.integer(i16::from_be_bytes(input.array()?).into()),
            0x02 => self.integer(i32::from_be_bytes(input.array()?).into()),
            0x03 => self.integer(i64::from_be_bytes(input.array()?)),
            0x08 => {
                let header = input.u32()?;
                return Ok(Item::Block { tag: header & 0xFF, size: header >> 10 });
            }
            0x09 | 0x0A | 0x20.. => {
                let length = match code {
                    0x09 => input.u8()?,
                    0x0A => input.u32()?,
                    _ => code & 0x1F,
                };
                let start = self.text.len() as u32;
                self.text.extend_from_slice(input.bytes(length as usize)?);
                self.leaf(STRING, start, length)
            }
            0x0B | 0x0C => {
                let bytes = input.array()?;
                let bits = if code == 0x0B {
                    u64::from_be_bytes(bytes)
                } else {
                    u64::from_le_bytes(bytes)
                };
                self.leaf(FLOAT, (bits >> 32) as u32, bits as u32)
            }
            // Arrays of floats and boxed integers occur only in data that is not looked at.
            0x07 | 0x0D | 0x0E | 0x0F => {
                let count = if matches!(code, 0x0D | 0x0E) { input.u8()? } else { input.u32()? };
                input.bytes(8 * count as usize)?;
                self.leaf(CUSTOM, 0, 0)
            }
            0x12 | 0x19 => {
                match &input.array()? {
                    b"_j\0" => input.bytes(8)?,
                    b"_i\0" => input.bytes(4)?,
                    _ => return Err(Malformed("a boxed integer")),
                };
                self.leaf(CUSTOM, 0, 0)
            }
            _ => return Err(Malformed("a known marshalling code")),
        }))
    }

    #[inline(always)]
    fn integer(&mut self, value: i64) -> u32 {
        if (0..1 << 30).contains(&value) {
            return (value as u32) << 2 | SMALL;
        }
        self.wide.push(value);
        (self.wide.len() as u32 - 1) << 2 | WIDE
    }

    /// An object that is two words of plain data.
    #[inline(always)]
    fn leaf(&mut self, tag: u32, first: u32, second: u32) -> u32 {
        self.starts.push(self.words.len() as u32);
        self.words.extend([2 << 8 | tag, first, second]);
        (self.starts.len() as u32 - 1) << 2
    }

    pub fn root(&self) -> Value<'_> {
        self.get(Handle(self.words[1]))
    }

    /// The value with a handle that came from this store.
    pub fn get(&self, Handle(raw): Handle) -> Value<'_> {
        Value { store: self, raw, again: None }
    }

    /// One more than the greatest [`Value::object`].
    pub fn objects(&self) -> usize {
        self.starts.len()
    }
}

impl<'s> Value<'s> {
    #[inline]
    pub fn handle(self) -> Handle {
        Handle(self.raw)
    }

    /// The number of the object, if this is not an integer.
    #[inline(always)]
    pub fn object(self) -> Option<usize> {
        (self.raw & 3 == OBJECT).then_some(self.raw as usize >> 2)
    }

    /// Whether a walk may come to it again.
    #[inline(always)]
    pub fn is_shared(self) -> bool {
        let marked = |object: usize| self.store.starts[object] & SHARED != 0;
        self.again.unwrap_or_else(|| self.object().is_some_and(marked))
    }

    /// The same value, for a walk that will go through it only this once.
    #[inline(always)]
    pub fn once(self) -> Value<'s> {
        Value { again: Some(false), ..self }
    }

    /// The tag and the words of an object.
    #[inline(always)]
    fn contents(self) -> Option<(u32, &'s [u32])> {
        let start = (self.store.starts[self.object()?] & !SHARED) as usize;
        let header = self.store.words[start];
        Some((header & 0xFF, &self.store.words[start + 1..][..header as usize >> 8]))
    }

    /// An integer, or a constructor with no argument.
    #[inline]
    pub fn as_int(self) -> Option<i64> {
        match self.raw & 3 {
            SMALL => Some((self.raw >> 2).into()),
            WIDE => Some(self.store.wide[self.raw as usize >> 2]),
            _ => None,
        }
    }

    #[inline]
    pub fn int(self) -> Parsed<i64> {
        self.as_int().ok_or(Malformed("an integer"))
    }

    #[inline(always)]
    pub fn index(self) -> Parsed<u32> {
        if self.raw & 3 == SMALL {
            Ok(self.raw >> 2)
        } else {
            Err(Malformed("a small natural number"))
        }
    }

    pub fn float(self) -> Parsed<f64> {
        match self.contents() {
            Some((FLOAT, &[high, low])) => {
                Ok(f64::from_bits(u64::from(high) << 32 | u64::from(low)))
            }
            _ => Err(Malformed("a float")),
        }
    }

    #[inline]
    pub fn bytes(self) -> Parsed<&'s [u8]> {
        match self.contents() {
            Some((STRING, &[start, length])) => {
                Ok(&self.store.text[start as usize..][..length as usize])
            }
            _ => Err(Malformed("a string")),
        }
    }

    #[inline]
    pub fn str(self) -> Parsed<&'s str> {
        std::str::from_utf8(self.bytes()?).map_err(|_| Malformed("a name in UTF-8"))
    }

    /// The tag of a block: which constructor with arguments it is.
    #[inline(always)]
    pub fn tag(self) -> Option<u32> {
        self.contents().map(|(tag, _)| tag).filter(|tag| *tag < STRING)
    }

    /// The fields of a block, or the elements of an array.
    #[inline(always)]
    pub fn items(
        self,
    ) -> Parsed<impl DoubleEndedIterator<Item = Value<'s>> + ExactSizeIterator + Clone> {
        let again = self.is_shared().then_some(true);
        match self.contents() {
            Some((..STRING, words)) => {
                Ok(words.iter().map(move |&raw| Value { raw, again, ..self }))
            }
            _ => Err(Malformed("a block")),
        }
    }

    /// The fields of a block that has exactly `N`.
    #[inline(always)]
    pub fn fields<const N: usize>(self) -> Parsed<[Value<'s>; N]> {
        let again = self.is_shared().then_some(true);
        match self.contents() {
            Some((..STRING, words)) if words.len() == N => {
                Ok(std::array::from_fn(|at| Value { raw: words[at], again, ..self }))
            }
            _ => Err(Malformed("a block with another number of fields")),
        }
    }

    /// The fields at `places` of a block that has exactly `length`.
    #[inline(always)]
    pub fn select<const N: usize>(
        self,
        length: usize,
        places: &[usize; N],
    ) -> Option<[Value<'s>; N]> {
        let again = self.is_shared().then_some(true);
        match self.contents()? {
            (..STRING, words) if words.len() == length => {
                Some(places.map(|at| Value { raw: words[at], again, ..self }))
            }
            _ => None,
        }
    }

    pub fn option(self) -> Parsed<Option<Value<'s>>> {
        if self.as_int() == Some(0) { Ok(None) } else { self.fields().map(|[value]| Some(value)) }
    }

    pub fn list(mut self) -> Parsed<Vec<Value<'s>>> {
        let mut items = Vec::new();
        while self.as_int() != Some(0) {
            let [head, tail] = self.fields()?;
            items.push(head);
            self = tail;
        }
        Ok(items)
    }

    /// The nodes of a standard `Set` (`N` = 4: left, element, right, height) or `Map`
    /// (`N` = 5: left, key, value, right, height), in order.
    pub fn tree<const N: usize>(mut self) -> Parsed<Vec<[Value<'s>; N]>> {
        let (mut nodes, mut above) = (Vec::new(), Vec::new());
        loop {
            while self.as_int() != Some(0) {
                let node = self.fields::<N>()?;
                above.push(node);
                self = node[0];
            }
            let Some(node) = above.pop() else { return Ok(nodes) };
            if nodes.len() >= self.store.objects() {
                return Err(Malformed("a tree whose nodes are distinct"));
            }
            nodes.push(node);
            self = node[N - 2];
        }
    }
}
