(* Monoids, at the foot of the hierarchy. A structure is a record. Its `:>` field is a coercion, so
   a monoid can be used as a type, and a commutative monoid as a monoid. *)

include "data/permutation.ma".

record Monoid : Type ≝ {
  carrier :> Type;
  op : carrier → carrier → carrier;
  neutral : carrier;
  op_assoc : ∀x, y, z. op (op x y) z = op x (op y z);
  neutral_op : ∀x. op neutral x = x;
  op_neutral : ∀x. op x neutral = x
}.
interpretation "operation of a monoid" 'dot x y = (op ? x y).

record CommutativeMonoid : Type ≝ {
  monoid_of_commutative :> Monoid;
  op_comm : ∀x, y : monoid_of_commutative. x · y = y · x
}.

lemma neutral_unique : ∀M : Monoid. ∀e : M. (∀x. e · x = x) → e = neutral M.
#M #e #H <(H (neutral M)) >op_neutral % qed-.

lemma op_left_comm : ∀M : CommutativeMonoid. ∀x, y, z : M. x · (y · z) = y · (x · z).
#M #x #y #z <op_assoc >(op_comm M x y) @op_assoc qed-.

(* An element combined with itself. *)

let rec times (M : Monoid) (n : nat) (x : M) on n : M ≝
  match n with [ O ⇒ neutral M | S p ⇒ x · times M p x ].

lemma times_add : ∀M : Monoid. ∀x : M. ∀n, m. times M (n + m) x = times M n x · times M m x.
#M #x #n #m elim n
[ @sym_eq @neutral_op
| #p #IH change with (x · times M (p + m) x = x · times M p x · times M m x) >op_assoc >IH % ]
qed-.

lemma times_neutral : ∀M : Monoid. ∀n. times M n (neutral M) = neutral M.
#M #n elim n [ % | #p #IH @(eq_trans … IH) @neutral_op ] qed-.

(* All the elements of a list, combined. *)

definition combine (M : Monoid) (l : list M) : M ≝ fold … (op M) (neutral M) l.

lemma combine_cons : ∀M : Monoid. ∀x, l. combine M (x :: l) = x · combine M l.
#M #x #l % qed-.

theorem combine_append : ∀M : Monoid. ∀l, m. combine M (l ++ m) = combine M l · combine M m.
#M #l #m elim l
[ @sym_eq @neutral_op | #x #rest #IH >(combine_cons M x rest) >op_assoc <IH % ]
qed-.

theorem combine_permutation : ∀M : CommutativeMonoid. ∀l, m : list M.
  l ≈ m → combine M l = combine M m.
#M @perm_fold @op_left_comm qed-.

(* A morphism is coerced to its function. *)

record Morphism (M, N : Monoid) : Type ≝ {
  function :1> M → N;
  keeps_neutral : function (neutral M) = neutral N;
  keeps_op : ∀x, y. function (x · y) = function x · function y
}.

theorem morphism_combine : ∀M, N. ∀f : Morphism M N. ∀l. f (combine M l) = combine N (map … f l).
#M #N #f #l elim l [ @keeps_neutral | #x #rest #IH >combine_cons >keeps_op >IH % ] qed-.
