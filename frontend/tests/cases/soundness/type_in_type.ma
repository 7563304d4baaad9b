definition U ≝ Type.
definition u : U ≝ U.
definition product : U ≝ ∀A : U. A.
definition p : Prop ≝ Prop.
