include "nat/arithmetic.ma".
lemma a : ∃n. n = 4. letin two ≝ 2 %{(two + two)} % qed.
lemma abstracts : ∀n. n * n + 0 = n * n. #n letin square ≝ (n * n) @(add_zero square) qed.
