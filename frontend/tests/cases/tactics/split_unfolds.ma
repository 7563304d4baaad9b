include "logic/equality.ma".
lemma first : ∀P, Q : Prop. (P ↔ Q) → P → Q. #P #Q * #H #_ @H qed.
