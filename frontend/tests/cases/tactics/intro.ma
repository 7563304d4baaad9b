include "logic/equality.ma".
lemma a : ∀P, Q : Prop. P → Q → P. #P #Q #p #_ @p qed.
lemma unfolds : ¬False. #H @H qed.
lemma shadows : True → False → False. #H #H @H qed.
lemma local : let P ≝ True in P → P. #p @p qed.
lemma nothing : True. #H % qed.
lemma forgotten : False → False. #_ assumption qed.
lemma needed : ∀P : Prop. P → P. #_ #p @p qed.
