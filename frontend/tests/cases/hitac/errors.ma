include "logic/equality.ma".
tactic a ≝ b.
tactic c ≝ %.
tactic c ≝ id.
tactic d ≝ % ⊗ .
lemma e : True. hitac f qed.
