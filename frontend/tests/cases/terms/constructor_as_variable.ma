(* `O` is a variable here, so that the branch is taken for every successor. *)
inductive nat : Type ≝ O : nat | S : nat → nat.
definition is_one (n : nat) ≝ match n with [ S O ⇒ O | _ ⇒ n ].
