inductive eq (A : Type) (x : A) : A → Prop ≝ refl : eq A x x.
lemma backwards : ∀A, x, y. eq A x y → eq A y x. #A #x #y #H <H % qed.
lemma forwards : ∀A, x, y. eq A x y → eq A y x. #A #x #y #H >H % qed.
