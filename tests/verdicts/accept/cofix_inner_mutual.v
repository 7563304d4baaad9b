(* The unselected inner cofixpoint has the selected one's type, and stands in its tail. *)
CoInductive stream (A : Type) := Cons : A -> stream A -> stream A.
CoInductive tree := Node : stream tree -> tree.
CoFixpoint t : tree := Node (cofix even := Cons tree t odd with odd := Cons tree t even for even).
