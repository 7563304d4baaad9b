axiom A : Type. axiom B : Type.
axiom f : A → B. axiom g : B → A.
coercion f.
coercion g.
definition there (a : A) : B ≝ a.
definition back (b : B) : A ≝ b.
