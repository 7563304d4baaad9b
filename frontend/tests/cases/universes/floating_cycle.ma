definition U ≝ Type.
definition V ≝ Type.
definition u : V ≝ U.
definition v : U ≝ V.
