axiom A : Prop.
qed.
