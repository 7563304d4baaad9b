(* It could never be called. *)
tactic assumption ≝ id.
