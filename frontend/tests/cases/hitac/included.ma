include "parts/tactics.ma".
lemma a : ∀P : Prop. P → P. hitac (#P ; trivial) qed.
