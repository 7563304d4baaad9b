include "nat/order.ma".
inductive Acc : nat → Prop ≝ acc : ∀n. (∀m. m < n → Acc m) → Acc n.
lemma all : ∀n. Acc n. @strong_induction @acc qed.
let rec steps (n : nat) (a : Acc n) on a : True ≝ match a with [ acc _ _ ⇒ I ].
