(* Issue #22024. Guard: an inner fix may transport its tail, which keeps the list and changes the elements.
   These then are no parts of the tree. With univalence this proves False. *)
Unset Elimination Schemes.
Inductive tree : Set := Node : list tree -> tree.
Fixpoint bad (e : tree = tree) (t : tree) : nat :=
  let (l) := t in
  (fix go (l : list tree) : nat :=
     match l with
     | nil => 0
     | cons x r => bad e x + go (match e in _ = T return list T with eq_refl => r end)
     end) l.
