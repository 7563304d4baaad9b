definition U ≝ Type.
definition V ≝ Type.
