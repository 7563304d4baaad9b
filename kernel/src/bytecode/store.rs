//! Values, and the memory that they are in.
//!
//! An object never changes, and points only to older ones. So the young objects can be collected on
//! their own with no record of writes, by Cheney's algorithm.

use rustc_hash::FxHashSet;

/// If it is odd, twice a number plus one: an integer, or the rank of a constructor with no field.
/// Otherwise twice the place of an object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Value(u64);

impl Value {
    pub const UNKNOWN: Value = Value(0);

    /// The low 63 bits of `number`.
    #[inline(always)]
    pub fn number(number: u64) -> Value {
        Value(number << 1 | 1)
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<u64> {
        (self.0 & 1 == 1).then_some(self.0 >> 1)
    }

    #[inline(always)]
    fn place(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline(always)]
    fn at(place: usize) -> Value {
        Value((place as u64) << 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Unknown,
    /// Its tag is the rank of its constructor.
    Data,
    /// Its tag is its function, and its fields are what it has captured.
    Closure,
    /// A closure, and too few arguments for it.
    Partial,
    /// Its two fields are the halves of its bits, as numbers.
    Float,
    /// The collector has put it at the place that is its tag.
    Moved,
}

/// The first word of an object: a tag of 32 bits, the number of its fields, and its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Header(u64);

impl Header {
    #[inline(always)]
    pub fn new(kind: Kind, tag: u32, size: usize) -> Header {
        Header(u64::from(tag) << 32 | (size as u64) << 3 | kind as u64)
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 & 7 == kind as u64
    }

    #[inline(always)]
    pub fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        (self.0 as u32 >> 3) as usize
    }
}

pub(super) struct Store {
    /// Objects, each a header and its fields. The first is the unknown one.
    words: Vec<Value>,
    /// Where the young objects begin.
    young: usize,
    /// How large the old objects may grow before they too are collected.
    most_old: usize,
    /// The objects that the collection under way has kept.
    kept: Vec<Value>,
}

/// The least number of words between two collections of the old objects.
const OLD_WORDS: usize = 1 << 19;

impl Store {
    pub fn new() -> Store {
        let unknown = Value(Header::new(Kind::Unknown, 0, 0).0);
        Store { words: vec![unknown], young: 1, most_old: OLD_WORDS, kept: Vec::new() }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// That of the unknown object, for a number.
    #[inline(always)]
    pub fn header(&self, value: Value) -> Header {
        Header(self.words[if value.0 & 1 == 1 { 0 } else { value.place() }].0)
    }

    /// The fields of `object`, which has this `header`.
    #[inline(always)]
    pub fn fields_with(&self, object: Value, header: Header) -> &[Value] {
        self.words.get(object.place() + 1..object.place() + 1 + header.size()).unwrap_or_default()
    }

    #[inline(always)]
    pub fn fields(&self, object: Value) -> &[Value] {
        self.fields_with(object, self.header(object))
    }

    /// Unknown, if it has no such field.
    #[inline(always)]
    pub fn field(&self, object: Value, at: usize) -> Value {
        self.fields(object).get(at).copied().unwrap_or(Value::UNKNOWN)
    }

    #[inline(always)]
    pub fn alloc(
        &mut self,
        kind: Kind,
        tag: u32,
        fields: impl ExactSizeIterator<Item = Value>,
    ) -> Value {
        let object = Value::at(self.words.len());
        self.words.push(Value(Header::new(kind, tag, fields.len()).0));
        fields.for_each(|field| self.words.push(field));
        object
    }

    /// A copy of `object` with another tag, and with one field changed if `change` says so.
    pub fn copy(&mut self, object: Value, tag: u32, change: Option<(usize, Value)>) -> Value {
        let (header, place) = (self.header(object), self.words.len());
        if header.is(Kind::Unknown) || change.is_some_and(|(at, _)| at >= header.size()) {
            return Value::UNKNOWN;
        }
        self.words.push(Value(u64::from(tag) << 32 | header.0 & u64::from(u32::MAX)));
        self.words.extend_from_within(object.place() + 1..object.place() + 1 + header.size());
        if let Some((at, field)) = change {
            self.words[place + 1 + at] = field;
        }
        Value::at(place)
    }

    /// All NaNs are one value.
    pub fn float(&mut self, value: f64) -> Value {
        let bits = if value.is_nan() { f64::NAN } else { value }.to_bits();
        self.alloc(Kind::Float, 0, [bits >> 32, bits & 0xFFFF_FFFF].map(Value::number).into_iter())
    }

    pub fn as_float(&self, value: Value) -> Option<f64> {
        let (true, [high, low]) = (self.header(value).is(Kind::Float), self.fields(value)) else {
            return None;
        };
        Some(f64::from_bits(high.as_number()? << 32 | low.as_number()?))
    }

    /// Keeps what `roots` reach, and gives them its new places.
    pub fn collect<'r>(&mut self, roots: impl Iterator<Item = &'r mut Value>) {
        let is_full = self.young > self.most_old;
        if is_full {
            self.young = 1;
        }
        roots.for_each(|root| *root = self.forward(*root));
        let mut scanned = 0;
        while let Some(header) = self.kept.get(scanned) {
            let end = scanned + 1 + Header(header.0).size();
            for at in scanned + 1..end {
                self.kept[at] = self.forward(self.kept[at]);
            }
            scanned = end;
        }
        self.words.truncate(self.young);
        self.words.append(&mut self.kept);
        self.young = self.words.len();
        if is_full {
            self.most_old = 2 * self.young + OLD_WORDS;
        }
    }

    #[inline(always)]
    fn forward(&mut self, value: Value) -> Value {
        if value.0 & 1 == 1 || value.place() < self.young {
            return value;
        }
        let header = self.header(value);
        if header.is(Kind::Moved) {
            return Value::at(header.tag() as usize);
        }
        let place = self.young + self.kept.len();
        self.words[value.place()..][..=header.size()].iter().for_each(|word| self.kept.push(*word));
        self.words[value.place()] = Value(Header::new(Kind::Moved, place as u32, 0).0);
        Value::at(place)
    }

    /// Whether both are the same data, with no function and nothing unknown in it.
    pub fn same_data(&self, left: Value, right: Value) -> bool {
        let (mut pending, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            if left.as_number().is_some() && left == right {
                continue;
            }
            let header = self.header(left);
            if header != self.header(right) || !(header.is(Kind::Data) || header.is(Kind::Float)) {
                return false;
            }
            // Only where data branches can sharing make it exponential as a tree.
            if header.size() == 1 || seen.insert((left, right)) {
                pending.extend(
                    self.fields(left).iter().copied().zip(self.fields(right).iter().copied()),
                );
            }
        }
        true
    }
}
