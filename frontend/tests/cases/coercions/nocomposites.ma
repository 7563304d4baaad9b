axiom A : Type. axiom B : Type. axiom C : Type.
axiom f : A → B. axiom g : B → C.
coercion f.
coercion g nocomposites.
definition one (b : B) : C ≝ b.
definition two (a : A) : C ≝ a.
