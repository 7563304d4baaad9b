include "logic/equality.ma".
lemma a : ∀P, Q : Prop. P → (P → Q) → Q. #P #Q #p #H cut P [ @p | @H ] qed.
lemma owed : False. cut False [ 2: #H @H ] qed.
lemma no_type : True. cut I qed.
