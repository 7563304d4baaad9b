include "nat/arithmetic.ma".
axiom P : nat → nat → Prop.
axiom a : nat. axiom b : nat. axiom- e : a = b.
lemma left : P b a → P a a. #H >e in ⊢ (?%?); @H qed.
lemma right : P a b → P a a. #H >e in ⊢ (??%); @H qed.
lemma premise : P a a → P b b. >e in ⊢ (% → ?); #H @H qed.
lemma notation : b + a = 0 → a + a = 0. #H >e in ⊢ (% + ? = ?); @H qed.
lemma hypothesis : P a a → P b b. #H >e in H; #H @H qed.
lemma part : P a a → P a b. #H >e in H : (??%) ⊢ ?; #H @H qed.
lemma both : P a b → P b a. #H >e in H ⊢ %; #H @H qed.
lemma wanted : P (S a) (b + 0) → P (S a) (a + 0). #H >e in match (a + 0); @H qed.
lemma shape : P a a. >e in ⊢ (% → ?); qed.
lemma unknown : P a a. >e in H; qed.
