(* `l ≈ m` says that two lists differ only in their order. *)

include "data/list.ma".

inductive Permutation (A : Type) : list A → list A → Prop ≝
  | perm_refl : ∀l. Permutation A l l
  | perm_cons : ∀x, l, m. Permutation A l m → Permutation A (x :: l) (x :: m)
  | perm_swap : ∀x, y, l. Permutation A (x :: y :: l) (y :: x :: l)
  | perm_trans : ∀k, l, m. Permutation A k l → Permutation A l m → Permutation A k m.
interpretation "permutation" 'alike l m = (Permutation ? l m).

theorem perm_sym : ∀A. ∀l, m : list A. l ≈ m → m ≈ l.
#A #l #m #H elim H
[ #k @perm_refl
| #x #a #b #_ #IH @perm_cons @IH
| #x #y #k @perm_swap
| #a #b #c #_ #_ #ba #cb @(perm_trans … cb ba) ]
qed-.

(* What a permutation preserves. *)

theorem perm_fold : ∀A, B. ∀f : A → B → B. (∀x, y, z. f x (f y z) = f y (f x z)) →
  ∀last, l, m. l ≈ m → fold … f last l = fold … f last m.
#A #B #f #commutes #last #l #m #H elim H
[ #k %
| #x #a #b #_ #IH normalize >IH %
| #x #y #k @commutes
| #a #b #c #_ #_ @eq_trans ]
qed-.

lemma perm_length : ∀A. ∀l, m : list A. l ≈ m → length … l = length … m.
#A #l #m #H elim H
[ #k % | #x #a #b #_ #IH normalize >IH % | #x #y #k % | #a #b #c #_ #_ @eq_trans ]
qed-.

lemma perm_all : ∀A, P. ∀l, m : list A. l ≈ m → All … P l → All … P m.
#A #P #l #m #H elim H
[ #k #K @K
| #x #a #b #_ #IH * #p #ps % [ @p | @(IH ps) ]
| #x #y #k * #p * #q #ps % [ @q | % [ @p | @ps ] ]
| #a #b #c #_ #_ #ab #bc #K @(bc (ab K)) ]
qed-.

lemma perm_member : ∀A, x. ∀l, m : list A. l ≈ m → x ∈ l → x ∈ m.
#A #x #l #m #H elim H
[ #k #K @K
| #y #a #b #_ #IH * #K [ %1 @K | %2 @(IH K) ]
| #y #z #k * [ #K %2 %1 @K | * #K [ %1 | %2 %2 ] @K ]
| #a #b #c #_ #_ #ab #bc #K @(bc (ab K)) ]
qed-.

(* Some permutations. *)

lemma perm_tail : ∀A, x. ∀k, l, m : list A. k ≈ l → x :: l ≈ m → x :: k ≈ m.
#A #x #k #l #m #H @perm_trans @perm_cons @H qed-.

lemma perm_middle : ∀A. ∀x : A. ∀l, m. x :: l ++ m ≈ l ++ x :: m.
#A #x #l #m elim l
[ @perm_refl | #y #rest #IH @(perm_trans … (perm_swap …)) @perm_cons @IH ]
qed.

theorem perm_append_comm : ∀A. ∀l, m : list A. l ++ m ≈ m ++ l.
#A #l #m elim l
[ >append_nil @perm_refl | #x #rest #IH @(perm_tail … IH) @perm_middle ]
qed.

lemma perm_reverse : ∀A. ∀l : list A. l ≈ reverse … l.
#A #l elim l
[ @perm_refl | #x #rest #IH @(perm_tail … IH) @(perm_append_comm A [x]) ]
qed.

lemma perm_map : ∀A, B. ∀f : A → B. ∀l, m. l ≈ m → map … f l ≈ map … f m.
#A #B #f #l #m #H elim H
[ #k @perm_refl
| #x #a #b #_ #IH @perm_cons @IH
| #x #y #k @perm_swap
| #a #b #c #_ #_ @perm_trans ]
qed.
