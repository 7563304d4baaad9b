(* Guard: a subterm that a match on a type equality returns is no subterm either. *)
Inductive onion : Prop := Layer : (Empty_set -> onion) -> onion.
Unset Guard Checking.
Fixpoint bad (e : (Empty_set -> onion) = onion) (o : onion) {struct o} : False :=
  match o with Layer inside =>
    bad e (match e in _ = R return (Empty_set -> onion) -> R with eq_refl => fun q => q end inside)
  end.
