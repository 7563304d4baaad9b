include "nat/order.ma".
lemma tried : ∀P : Prop. P → P ∧ True. #P #p % try assumption % qed.
lemma repeated : 3 ≤ 5. repeat @succ_le_succ @zero_le qed.
lemma grouped : (True → True) ∧ (False → False). % (#H @H) qed.
lemma undone : True → True. try (#H @nat) #K @K qed.
lemma never : True. repeat #H % qed.
