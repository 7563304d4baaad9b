//! How goals depend on each other: one does on the metavariables in its statement.

use plumbago_elaborator::State;
use plumbago_kernel::MetaId;

fn needs(state: &mut State, id: MetaId) -> Vec<MetaId> {
    state.goal(id).map_or_else(Vec::new, |goal| state.metas_in(&goal.context, &goal.ty))
}

/// `goals`, and all that they depend on.
pub(crate) fn closure(state: &mut State, mut goals: Vec<MetaId>) -> Vec<MetaId> {
    let mut next = 0;
    while let Some(&id) = goals.get(next) {
        let new: Vec<MetaId> =
            needs(state, id).into_iter().filter(|need| !goals.contains(need)).collect();
        goals.extend(new.into_iter().filter(|id| state.is_goal(*id)));
        next += 1;
    }
    goals
}

/// `goals` in groups that can be solved apart. Those that depend on any other metavariable come
/// first, as one.
pub(super) fn clusters(state: &mut State, goals: &[MetaId]) -> Vec<Vec<MetaId>> {
    let (mut groups, mut outside): (Vec<Vec<MetaId>>, Vec<MetaId>) =
        (goals.iter().map(|id| vec![*id]).collect(), Vec::new());
    for &id in goals {
        for needed in needs(state, id) {
            let mut take = |member| {
                groups.iter().position(|group| group.contains(&member)).map(|at| groups.remove(at))
            };
            match (take(id), take(needed)) {
                (Some(group), Some(other)) => groups.insert(0, [other, group].concat()),
                (Some(group), None) if group.contains(&needed) => groups.insert(0, group),
                (group, other) => outside.extend(group.or(other).into_iter().flatten()),
            }
        }
    }
    std::iter::once(outside).filter(|group| !group.is_empty()).chain(groups).collect()
}

/// Puts each goal before those that it depends on, so that unification finds witnesses; else the newer first.
pub(super) fn sort(state: &mut State, goals: &mut [MetaId]) {
    if goals.len() < 2 {
        return;
    }
    let mut left: Vec<_> = goals.iter().map(|id| (*id, needs(state, *id))).collect();
    let mut order = Vec::new();
    while !left.is_empty() {
        let waits = |needed: &[MetaId]| left.iter().any(|(other, _)| needed.contains(other));
        let mut layer: Vec<MetaId> =
            left.iter().filter(|(_, needed)| !waits(needed)).map(|(id, _)| *id).collect();
        if layer.is_empty() {
            layer.extend(left.iter().map(|(id, _)| *id));
        }
        layer.sort_by_key(|id| id.0);
        left.retain(|(id, _)| !layer.contains(id));
        order.extend(layer);
    }
    goals.iter_mut().zip(order.into_iter().rev()).for_each(|(slot, id)| *slot = id);
}
