axiom A : Prop.
definition a : A ≝ A.
