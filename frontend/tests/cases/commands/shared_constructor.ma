(* Two types of one file may have a constructor of the same name. *)
inductive light : Type ≝ red : light | green : light.
inductive wine : Type ≝ red : wine | white : wine.
definition stop : light ≝ red.
definition claret : wine ≝ red.
definition serve (l : light) : wine ≝ match l with [ red ⇒ red | green ⇒ white ].
