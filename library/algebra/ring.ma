(* Rings. The additive group is reached by a coercion, so `·` is a ring's addition, and all that is
   known of groups holds of it. *)

include "algebra/group.ma".

record Ring : Type ≝ {
  additive :> AbelianGroup;
  product : additive → additive → additive;
  one : additive;
  product_assoc : ∀x, y, z. product (product x y) z = product x (product y z);
  one_product : ∀x. product one x = x;
  product_one : ∀x. product x one = x;
  distributes_left : ∀x, y, z. product x (y · z) = product x y · product x z;
  distributes_right : ∀x, y, z. product (x · y) z = product x z · product y z
}.

definition zero (R : Ring) : R ≝ neutral R.

definition multiplicative (R : Ring) : Monoid ≝
  mk_Monoid R (product R) (one R) (product_assoc R) (one_product R) (product_one R).

lemma zero_product : ∀R : Ring. ∀x : R. product R (zero R) x = zero R.
#R #x @(idempotent_is_neutral R) <distributes_right >(neutral_op R (zero R)) % qed-.

lemma product_zero : ∀R : Ring. ∀x : R. product R x (zero R) = zero R.
#R #x @(idempotent_is_neutral R) <distributes_left >(neutral_op R (zero R)) % qed-.

lemma inverse_product : ∀R : Ring. ∀x, y : R. product R (inverse R x) y = inverse R (product R x y).
#R #x #y @(inverse_unique R) <distributes_right >inverse_op @zero_product qed-.

lemma product_inverse : ∀R : Ring. ∀x, y : R. product R x (inverse R y) = inverse R (product R x y).
#R #x #y @(inverse_unique R) <distributes_left >inverse_op @product_zero qed-.

theorem rule_of_signs : ∀R : Ring. ∀x, y : R.
  product R (inverse R x) (inverse R y) = product R x y.
#R #x #y >inverse_product >product_inverse @inverse_twice qed-.

theorem trivial_ring : ∀R : Ring. one R = zero R → ∀x : R. x = zero R.
#R #H #x <(one_product R x) >H @zero_product qed-.

(* Multiplying by an element is a morphism of the additive monoid, so it distributes over sums. *)

definition scaling (R : Ring) (a : R) : Morphism R R ≝
  mk_Morphism R R (product R a) (product_zero R a) (distributes_left R a).

corollary product_combine : ∀R : Ring. ∀a : R. ∀l.
  product R a (combine R l) = combine R (map … (product R a) l).
#R #a @(morphism_combine … (scaling R a)) qed-.
