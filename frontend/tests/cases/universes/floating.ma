definition small ≝ Type.
definition large : Type ≝ small.
definition id (A : Type) (x : A) ≝ x.
definition applied ≝ id small Prop.
definition cumulative (P : Prop) : small ≝ P.
definition impredicative : Prop ≝ ∀P : Prop. P → P.
