include "prelude.ma".
inductive Acc (A:Type) (R:A→A→Prop) (x:A) : Prop ≝ acc : (∀y. R y x → Acc A R y) → Acc A R x.
lemma irrefl : ∀A,R,x. Acc A R x → ¬ R x x. #A #R #x #H elim H #y #_ #IH #K @(IH y K K) qed.
lemma back : ∀A,R,x,y. Acc A R x → R y x → Acc A R y. #A #R #x #y * #H @H qed.
