(* Universes: a let-in of a constructor is at the instance of the matched term, substituted once. *)
Polymorphic Inductive tagged@{a b top | a < top, b < top} : Type@{top} := Tag (mark : Type@{top} := Type@{a}).
Polymorphic Definition read@{a b top | a < top, b < top} (t : tagged@{b a top}) : Type@{top} :=
  match t with Tag mark => mark end.
Universes lo hi top.
Constraint lo < hi, hi < top.
Definition good (x : Type@{hi}) : read@{lo hi top} Tag := x.
Unset Universe Checking.
Definition bad (x : Type@{hi}) : read@{hi lo top} Tag := x.
