include "nat/arithmetic.ma".
lemma a : ∀P, Q : Prop. (P → Q) → P → Q. #P #Q #H lapply H #K @K qed.
lemma holes : ∀P, Q : Prop. (P → Q) → P → Q. #P #Q #H #p lapply (H ?) [ @p | #q @q ] qed.
lemma variable : ∀n. n + 0 = n. #n lapply n @add_zero qed.
