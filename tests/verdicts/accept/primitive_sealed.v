(* The signature's Parameter is taken for the registered primitive type, since it has the same path. *)
Module Type S. Parameter int : Type. End S.
Module M : S. Primitive int := #int63_type. End M.
