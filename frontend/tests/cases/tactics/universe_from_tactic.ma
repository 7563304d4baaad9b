definition U ≝ Type.
definition u : U. @U qed.
