//! What a statement looks like, which decides what is worth trying on it and how it is written.
//!
//! Connectives are told by the form of their declarations, so any library's will do.

use plumbago_elaborator::terms::{instantiate, spine};
use plumbago_elaborator::{Context, Family, State};
use plumbago_kernel::{Index, Inductive, Kind, Name, Sort, Term};

pub enum Shape<'t> {
    All(&'t Name, &'t Term, &'t Term),
    Implies(&'t Term, Term),
    And(&'t Term, &'t Term),
    Or(&'t Term, &'t Term),
    /// The type of the witness, and the predicate.
    Exists(&'t Term, &'t Term),
    Equal(&'t Term, &'t Term),
    Not(&'t Term),
    True,
    False,
    Atom,
}

impl Shape<'_> {
    pub fn of(ty: &Term) -> Shape<'_> {
        let (head, arguments) = spine(ty);
        match (ty.kind(), name_of(head), arguments) {
            (Kind::Product(name, domain, body), ..) if body.mentions(Index(0)) => {
                return Shape::All(name, domain, body);
            }
            (Kind::Product(_, domain, body), ..) => {
                return Shape::Implies(domain, instantiate(body, std::slice::from_ref(domain)));
            }
            (_, Some("Not"), [inner]) => return Shape::Not(inner),
            (_, Some("True"), []) => return Shape::True,
            (_, Some("False"), []) => return Shape::False,
            _ => {}
        }
        let Some((family, indices)) = Family::of(ty) else { return Shape::Atom };
        let inductive = &family.inductive;
        let fields: Vec<_> =
            family.constructors().take(3).map(|constructor| constructor.fields().len()).collect();
        let is_proposition = |ty: &Term| matches!(ty.kind(), Kind::Sort(Sort::Prop));
        let of_propositions =
            inductive.block().parameters().iter().all(|parameter| is_proposition(&parameter.ty));
        let of_predicate = inductive.block().parameters().get(1).is_some_and(
            |parameter| matches!(parameter.ty.kind(), Kind::Product(_, _, result) if is_proposition(result)),
        );
        match (arguments, indices.len(), &fields[..]) {
            _ if *inductive.sort() != Sort::Prop => Shape::Atom,
            ([left, right], 0, [2]) if of_propositions => Shape::And(left, right),
            ([left, right], 0, [1, 1]) if of_propositions => Shape::Or(left, right),
            ([domain, predicate], 0, [2]) if of_predicate => Shape::Exists(domain, predicate),
            ([_, left, right], 1, [0]) => Shape::Equal(left, right),
            _ => Shape::Atom,
        }
    }
}

/// The name of a global within its file.
pub fn name_of(global: &Term) -> Option<&str> {
    let full = match global.kind() {
        Kind::Constant(constant, _) => constant.name(),
        Kind::Inductive(inductive, _) => inductive.name(),
        Kind::Constructor(constructor, _) => constructor.name(),
        _ => return None,
    };
    full.as_str().rsplit('.').next()
}

/// Whether `ty` is a statement to be proved, and not a type of terms.
pub fn is_statement(state: &State, context: &Context, ty: &Term) -> bool {
    matches!(state.clone().sort_of(context, ty), Ok(Some(Sort::Prop | Sort::CProp(_))))
}

/// What `ty` concludes, with its variables loose.
pub fn conclusion(mut ty: &Term) -> &Term {
    while let Kind::Product(_, _, body) = ty.kind() {
        ty = body;
    }
    ty
}

pub fn head(ty: &Term) -> &Term {
    spine(conclusion(ty)).0
}

/// Whether a field of this type is, or gives, a smaller value of `inductive`.
pub fn recurs(inductive: &Inductive, field: &Term) -> bool {
    matches!(head(field).kind(), Kind::Inductive(found, _) if found == inductive)
}
