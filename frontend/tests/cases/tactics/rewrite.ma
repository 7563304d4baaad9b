include "nat/arithmetic.ma".
lemma forwards : ∀a, b. a = b → a + a = b + b. #a #b #H >H % qed.
lemma backwards : ∀P : nat → Prop. ∀a, b. a = b → P a → P b. #P #a #b #H #p <H @p qed.
lemma instance : ∀a. S (a + 0) = S a. #a >add_zero % qed.
lemma premise : ∀a. (True → a = 0) → a + a = 0. #a #H >H [ % | @I ] qed.
definition in_a_type : ∀F : nat → Type. ∀n. F n → F (n + 0). #F #n #x >add_zero @x qed.
lemma absent : ∀a, b : nat. a = b → True. #a #b #H >H % qed.
lemma no_equation : True → 0 = 0. #H >H % qed.
