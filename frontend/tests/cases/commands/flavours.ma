include "logic/equality.ma".
definition a : True ≝ I.
theorem b : True ≝ I.
lemma c (P : Prop) (p : P) : P ≝ p.
fact d : True. % qed.
corollary e : True. @d qed-.
example f : True. @e qed.
implied lemma g : True. @f qed.
definition h : True. @g defined.
