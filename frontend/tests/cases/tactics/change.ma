include "nat/arithmetic.ma".
lemma a : ∀n. 1 + n = S n. #n change with (S n = S n) % qed.
lemma part : ∀n. 1 + n = S n. #n change with (S n) in ⊢ (??%?); % qed.
lemma hypothesis : ∀n. 1 + n = 0 → False. #n #H change with (S n = 0) in H; destruct qed.
lemma different : False. change with True % qed.
