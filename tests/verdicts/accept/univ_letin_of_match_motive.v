(* Universes: a let-in among the indices is at the instance of the matched term, substituted once. *)
Polymorphic Inductive tagged@{a b top | a < top, b < top} : let mark : Type@{top} := Type@{a} in Set := Tag.
Polymorphic Definition pass@{a b top | a < top, b < top} (t : tagged@{b a top}) : Type@{b} -> Type@{b} :=
  match t in tagged mark return mark -> mark with Tag => fun x => x end.
Universes lo hi top.
Constraint lo < hi, hi < top.
Definition good (x : Type@{hi}) := pass@{lo hi top} Tag x.
