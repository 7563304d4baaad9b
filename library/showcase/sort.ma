(* A verified sort: for any total preorder, the result is sorted and is a permutation of the input. *)

include "data/permutation.ma".

record Ordering : Type ≝ {
  item :> Type;
  Before : item → item → Prop;
  before : item → item → bool;
  before_spec : ∀x, y. Reflects (Before x y) (before x y);
  before_trans : ∀x, y, z. Before x y → Before y z → Before x z;
  before_total : ∀x, y. Before x y ∨ Before y x
}.

(* Each item is before all those that follow it. *)
let rec Sorted (A : Ordering) (l : list A) on l : Prop ≝
  match l with [ nil ⇒ True | cons x rest ⇒ All … (Before A x) rest ∧ Sorted A rest ].

let rec insert (A : Ordering) (x : A) (l : list A) on l : list A ≝
  match l with
  [ nil ⇒ [x]
  | cons y rest ⇒ if before A x y then x :: y :: rest else y :: insert A x rest ].

let rec sort (A : Ordering) (l : list A) on l : list A ≝
  match l with [ nil ⇒ [] | cons x rest ⇒ insert A x (sort A rest) ].

lemma insert_permutes : ∀A : Ordering. ∀x, l. x :: l ≈ insert A x l.
#A #x #l elim l [ @perm_refl ]
#y #rest #IH whd in ⊢ (???%); cases (before A x y)
[ @perm_refl | @(perm_trans … (perm_swap …)) @perm_cons @IH ]
qed.

lemma insert_sorted : ∀A : Ordering. ∀x, l. Sorted A l → Sorted A (insert A x l).
#A #x #l elim l [ #_ % % ]
#y #rest #IH * #least #sorted whd in ⊢ (??%); cases (before_spec A x y) #H
[ (* x goes first: it is before y, and so before the rest. *)
  % % [ @H | @(all_weaken … least) #z @(before_trans … H) | @least | @sorted ]
| (* y stays first: it is before x, as the order is total. *)
  % [ 2: @(IH sorted) ]
  @(perm_all … (insert_permutes A x rest)) % [ 2: @least ]
  cases (before_total A x y) #K [ cases (H K) | @K ] ]
qed.

theorem sort_permutes : ∀A : Ordering. ∀l. l ≈ sort A l.
#A #l elim l
[ @perm_refl | #x #rest #IH @(perm_tail … IH) @insert_permutes ]
qed.

theorem sort_sorted : ∀A : Ordering. ∀l. Sorted A (sort A l).
#A #l elim l [ % | #x #rest @insert_sorted ] qed.

(* The program with its specification as its type. *)
definition certified_sort (A : Ordering) (l : list A) : { m : list A | Sorted A m ∧ l ≈ m } ≝
  mk_subset … (sort A l) (both … (sort_sorted A l) (sort_permutes A l)).

theorem sort_fixes_sorted : ∀A : Ordering. ∀l. Sorted A l → sort A l = l.
#A #l elim l [ #_ % ]
#x #rest #IH * #least #sorted change with (insert A x (sort A rest) = ?) >(IH sorted)
lapply least cases rest [ #_ % ]
#y #others * #H #_ whd in ⊢ (??%?); cases (before_spec A x y) #K [ % | cases (K H) ]
qed-.

corollary sort_twice : ∀A : Ordering. ∀l. sort A (sort A l) = sort A l.
#A #l @sort_fixes_sorted @sort_sorted qed.

definition ascending : Ordering ≝ mk_Ordering nat AtMost at_most at_most_spec le_trans le_total.

definition reversed (A : Ordering) : Ordering ≝
  mk_Ordering A (λx, y. Before A y x) (λx, y. before A y x) (λx, y. before_spec A y x)
    (λx, y, z, yx, zy. before_trans A z y x zy yx) (λx, y. before_total A y x).

example sort_up : sort ascending [3; 1; 4; 1; 5; 9; 2; 6] = [1; 1; 2; 3; 4; 5; 6; 9].
% qed.

example sort_down : sort (reversed ascending) [3; 1; 4; 1; 5] = [5; 4; 3; 1; 1].
% qed.
