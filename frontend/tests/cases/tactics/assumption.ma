include "nat/arithmetic.ma".
lemma a : ∀P, Q : Prop. P → Q → P. #P #Q #p #q assumption qed.
lemma converts : ∀P : nat → Prop. P (1 + 1) → P 2. #P #p assumption qed.
lemma none : ∀P, Q : Prop. P → Q. #P #Q #p assumption qed.
