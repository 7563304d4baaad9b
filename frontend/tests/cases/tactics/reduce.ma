(* `>e` finds its left side only if reduction has gone just far enough. *)
include "nat/arithmetic.ma".
axiom P : nat → Prop.
definition twice (n : nat) ≝ n + n.
lemma full : ∀n. (∀m. P (S (S m))) → P (2 + n). #n #H normalize @H qed.
lemma by_name : ∀n. P n → P (0 + n + 0). #n #H normalize >add_zero @H qed.
lemma head : ∀n. P (n + n) → P (twice n). #n #H whd in ⊢ (?%); @H qed.
lemma wanted : P 4 → P (twice 2). #H normalize in match (twice ?); @H qed.
lemma hypothesis : 1 + 1 = 3 → False. #H normalize in H; destruct qed.
lemma folded : ¬False. normalize nodelta whd in ⊢ (?%); #H @H qed.
lemma unfolded : ¬False. whd whd in ⊢ (?%); #H @H qed.
