(* Like issue #22024, for productivity: the inner stream is transported, and so are the calls in its elements. *)
CoInductive stream (A : Set) : Set := Cons : A -> stream A -> stream A.
CoInductive tree : Set := Node : stream tree -> tree.
Axiom e : tree = tree.
CoFixpoint bad : tree :=
  Node (cofix s : stream tree := Cons tree bad (match e in _ = T return stream T with eq_refl => s end)).
