include "nat/arithmetic.ma".
lemma a : ∀P, Q : Prop. P ∧ Q → Q. #P #Q * #p #q @q qed.
lemma b : ∀b : bool. b = true ∨ b = false. * [ %1 | %2 ] % qed.
lemma named : ∀P, Q : Prop. P ∧ Q → P ∧ Q. #P #Q * as H #_ #_ @H qed.
lemma nothing : True. * qed.
lemma variable : ∀P : Prop. P → P. #P * qed.
