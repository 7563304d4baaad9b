(* Naturals, lists, pairs and integers as structures, and the hints that find them.

   To read `[1] · [2]`, the elaborator must solve `carrier ? ≡ list nat`. Unification cannot invent
   a monoid; a hint names it. No example of this file is accepted without the hints. *)

include "algebra/ring.ma".
include "int/integers.ma".

(* Naturals. The type alone means addition; the operation tells the two monoids apart. *)

definition nat_sum : Monoid ≝ mk_Monoid nat add 0 add_assoc zero_add add_zero.
definition nat_product : Monoid ≝ mk_Monoid nat mul 1 mul_assoc one_mul mul_one.
definition nat_commutative_sum : CommutativeMonoid ≝ mk_CommutativeMonoid nat_sum add_comm.
definition nat_commutative_product : CommutativeMonoid ≝ mk_CommutativeMonoid nat_product mul_comm.

unification hint 0 (given M ≝ nat_sum solve carrier M ≡ nat).

example sum_of_a_list : combine ? [1; 2; 3; 4] = 10.
% qed.

(* Lists, whatever they hold. *)

definition list_monoid (A : Type) : Monoid ≝
  mk_Monoid (list A) (append A) [] (append_assoc A) (λl. refl ? l) (append_nil A).

unification hint 0 (∀A : Type. given M ≝ list_monoid A solve carrier M ≡ list A).

example flatten : combine ? [[1; 2]; []; [3]] = [1] · [2; 3].
% qed.

definition length_morphism (A : Type) : Morphism (list_monoid A) nat_sum ≝
  mk_Morphism (list_monoid A) nat_sum (length A) (refl …) (length_append A).

theorem length_flatten : ∀A. ∀l : list (list A).
  length A (combine ? l) = combine ? (map … (length A) l).
#A @(morphism_combine … (length_morphism A)) qed-.

(* Pairs. This hint sets two new problems, one for each side, so instances are built by recursion. *)

definition pair_monoid : Monoid → Monoid → Monoid.
#M #N
@(mk_Monoid (M × N) (λp, q. ⟨first … p · first … q, second … p · second … q⟩)
    ⟨neutral M, neutral N⟩)
[ #p #q #r @(congruence2 … (mk_pair M N)) @op_assoc
| * #x #y @(congruence2 … (mk_pair M N)) @neutral_op
| * #x #y @(congruence2 … (mk_pair M N)) @op_neutral ]
qed.

unification hint 0 (∀M, N : Monoid.
  given A ≝ carrier M, B ≝ carrier N, P ≝ pair_monoid M N solve carrier P ≡ A × B).

example nested_pairs : ⟨1, ⟨[true], 2⟩⟩ · ⟨3, ⟨[false], 4⟩⟩ = ⟨4, ⟨[true; false], 6⟩⟩.
% qed.

(* Integers, at each level of the hierarchy. *)

definition int_sum : Monoid.
@(mk_Monoid int int_add 0 int_add_assoc int_zero_add) #x >int_add_comm @int_zero_add qed.

definition int_group : Group ≝ mk_Group int_sum int_neg int_neg_add.
definition int_abelian : AbelianGroup ≝ mk_AbelianGroup int_group int_add_comm.

definition int_ring : Ring.
@(mk_Ring int_abelian int_mul (of_nat 1) int_mul_assoc int_one_mul ? ? int_add_mul)
[ #x >int_mul_comm @int_one_mul
| #x #y #z >(int_mul_comm x y) >(int_mul_comm x z) >int_mul_comm @int_add_mul ]
qed.

unification hint 0 (given M ≝ int_sum solve carrier M ≡ int).
unification hint 0 (given G ≝ int_group solve carrier G ≡ int).
unification hint 0 (given R ≝ int_ring solve carrier R ≡ int).

(* Theorems on groups and rings now apply to goals that mention neither. *)

lemma int_cancel : ∀a, x, y : int. a + x = a + y → x = y.
#a #x #y @(cancel_left ? a) qed-.

lemma int_neg_of_add : ∀x, y : int. -(x + y) = -y + -x.
#x #y @(inverse_of_op ? x y) qed-.

lemma int_zero_mul : ∀x : int. 0 * x = 0.
#x @(zero_product ? x) qed-.

theorem int_rule_of_signs : ∀x, y : int. -x * -y = x * y.
#x #y @(rule_of_signs ? x y) qed-.
