(* Groups and abelian groups. *)

include "algebra/monoid.ma".

record Group : Type ≝ {
  monoid_of_group :> Monoid;
  inverse : monoid_of_group → monoid_of_group;
  inverse_op : ∀x. inverse x · x = neutral ?
}.

record AbelianGroup : Type ≝ {
  group_of_abelian :> Group;
  abelian : ∀x, y : group_of_abelian. x · y = y · x
}.

(* There are two paths from abelian groups to monoids. They agree, so neither is ambiguous. *)
definition commutative_of_abelian (G : AbelianGroup) : CommutativeMonoid ≝
  mk_CommutativeMonoid G (abelian G).
coercion commutative_of_abelian.

lemma cancel_left : ∀G : Group. ∀a, x, y : G. a · x = a · y → x = y.
#G #a #x #y #H <(neutral_op G x) <(inverse_op G a) >op_assoc >H <op_assoc >inverse_op @neutral_op
qed-.

lemma op_inverse : ∀G : Group. ∀x : G. x · inverse G x = neutral G.
#G #x @(cancel_left G (inverse G x)) <op_assoc >inverse_op >op_neutral @neutral_op qed-.

lemma cancel_right : ∀G : Group. ∀a, x, y : G. x · a = y · a → x = y.
#G #a #x #y #H <(op_neutral G x) <(op_inverse G a) <op_assoc >H >op_assoc >op_inverse @op_neutral
qed-.

lemma inverse_unique : ∀G : Group. ∀x, y : G. y · x = neutral G → y = inverse G x.
#G #x #y #H @(cancel_right G x) >inverse_op @H qed-.

theorem inverse_twice : ∀G : Group. ∀x : G. inverse G (inverse G x) = x.
#G #x @sym_eq @inverse_unique @op_inverse qed-.

lemma inverse_neutral : ∀G : Group. inverse G (neutral G) = neutral G.
#G @sym_eq @inverse_unique @neutral_op qed-.

theorem inverse_of_op : ∀G : Group. ∀x, y : G. inverse G (x · y) = inverse G y · inverse G x.
#G #x #y @sym_eq @inverse_unique
>op_assoc <(op_assoc G (inverse G x)) >inverse_op >neutral_op @inverse_op
qed-.

lemma idempotent_is_neutral : ∀G : Group. ∀x : G. x · x = x → x = neutral G.
#G #x #H @(cancel_left G x) >op_neutral @H qed-.

theorem morphism_inverse : ∀G, H : Group. ∀f : Morphism G H. ∀x. f (inverse G x) = inverse H (f x).
#G #H #f #x @inverse_unique <keeps_op >inverse_op @keeps_neutral qed-.

theorem involutions_commute : ∀G : Group. (∀x : G. x · x = neutral G) → ∀x, y : G. x · y = y · x.
#G #H #x #y >(inverse_unique … (H (x · y))) >inverse_of_op
<(inverse_unique … (H x)) <(inverse_unique … (H y)) %
qed-.
