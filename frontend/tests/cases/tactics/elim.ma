include "nat/order.ma".
lemma a : ∀n. n + 0 = n. #n elim n [ % | #p #IH normalize >IH % ] qed.
lemma predicate : ∀n, m. n ≤ m → n ≤ S m. #n #m #H elim H [ #k %1 | #a #b #_ #IH %2 @IH ] qed.
definition double : nat → nat. #n elim n [ @0 | #_ #d @(S (S d)) ] qed.
example run : double 3 = 6. % qed.
lemma premises : ∀A, B : Prop. (A → B → False) → A → B → 0 = 1.
#A #B #H #a #b elim H [ @b | @a ] qed.
lemma sort : True. elim nat qed.
