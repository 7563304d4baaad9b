include "nat/order.ma".
lemma a : ∀n. n = 0 ∨ (∃p. n = S p). #n cases n [ %1 % | #p %2 %{p} % ] qed.
lemma term : ∀n. (if same n 3 then 1 else 1) = 1. #n cases (same n 3) % qed.
lemma premises : ∀A, B : Prop. (A → B → False) → A → B → 0 = 1.
#A #B #H #a #b cases H [ @a | @b ] qed.
lemma hypothesis : ∀n. 0 < n → n ≠ 0.
#n #H cases n in H; [ #H cases (not_lt_zero … H) | #p #_ @succ_ne_zero ] qed.
lemma no_hypothesis : ∀n. n + 0 = n. #n cases n [ % | #p #IH ] qed.
