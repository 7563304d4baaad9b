include "data/list.ma".
lemma clash : 0 = 1 → False. #H destruct qed.
lemma deep : [1; 2] = [1; 3] → False. #H destruct qed.
lemma injective : ∀a, b, l, m. S a :: l = S b :: m → a = b ∧ l = m. #a #b #l #m #H destruct % % qed.
lemma variable : ∀P : nat → Prop. ∀a. a = 3 → P a → P 3. #P #a #H #p destruct @p qed.
lemma chosen : ∀a, b. a = 0 → b = 1 → b = 1. #a #b #H #K destruct (H) @K qed.
lemma spared : ∀a. a = 0 → a < 1 → a < 1 ∨ True. #a #H #K destruct skip (K) %2 % qed.
lemma no_clash : ∀a. S a = 1 → False. #a #H destruct qed.
