universe constraint Type[0] < Type[1].
inductive eq (A : Type[0]) (x : A) : A → Prop ≝ refl : eq A x x.
definition eq_rect_Type0_r : ∀A, a. ∀P : ∀x. eq A x a → Type[0]. P a (refl A a) → ∀x, e. P x e.
#A #a #P #H #x #e lapply H lapply P cases e #Q #K @K qed.
lemma moved : ∀A : Type[0]. ∀P : A → CProp[0]. ∀a, b. eq A a b → P b → P a.
#A #P #a #b #E #H >E @H qed.
