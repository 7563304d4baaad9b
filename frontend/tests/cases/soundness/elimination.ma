include "nat/arithmetic.ma".
definition a (H : True ∨ True) : bool ≝ match H with [ or_left _ ⇒ true | or_right _ ⇒ false ].
definition b (H : ∃n : nat. True) : nat ≝ match H with [ witness n _ ⇒ n ].
inductive Hidden : Prop ≝ hide : Prop → Hidden.
definition c (H : Hidden) : Prop ≝ match H with [ hide P ⇒ P ].
definition d (H : True ∧ True) : bool ≝ match H with [ both _ _ ⇒ true ].
