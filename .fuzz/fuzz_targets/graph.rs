//! Fields of well-formed data are changed, which can also make cycles. This tests what reads
//! terms and modules, and the kernel behind it.
#![no_main]

use plumbago_fuzz::vo::{Graph, Item, Object};

/// The kind of change, the block and field to change, and what to change it by.
type Edit = (u8, u16, u8, u16);

fn apply(graph: &mut Graph, (kind, target, field, other): Edit) {
    let blocks = graph.blocks();
    let pick = |among: &[Item], at: u16| among.get(usize::from(at) % among.len().max(1)).copied();
    let Some(target @ Item::Object(place)) = pick(&blocks, target) else { return };
    let field = usize::from(field) % graph.fields(target).len();
    let shape = |own: Item| (graph.tag(own), graph.fields(own).len());
    let alike: Vec<Item> =
        blocks.iter().copied().filter(|own| shape(*own) == shape(target)).collect();
    let like_field = pick(&alike, other).map(|donor| graph.fields(donor)[field]);
    let Object::Block(tag, fields) = &mut graph.objects[place] else { return };
    match kind % 12 {
        0 => fields[field] = Item::Int(i64::from(other % 8)),
        1 => fields[field] = Item::Int((1 << (other % 62)) - i64::from(other >> 14)),
        2 => fields[field] = pick(&blocks, other).unwrap_or(target),
        3 => *tag = (other % 22) as u8,
        4 => _ = fields.remove(field),
        5 => fields.push(fields[field]),
        _ => fields[field] = like_field.unwrap_or(target),
    }
}

libfuzzer_sys::fuzz_target!(|input: (u16, Vec<Edit>)| {
    plumbago_fuzz::check_damaged(input.0, |library, segment| {
        library.edit(segment, |graph| input.1.iter().take(4).for_each(|edit| apply(graph, *edit)));
    });
});
