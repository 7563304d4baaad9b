(* `Set` is `Type[0]`, which must have been named. *)
definition early ≝ Set.
