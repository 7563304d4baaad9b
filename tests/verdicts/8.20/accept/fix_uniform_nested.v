(* Guard: the function may be handed to one iterator inside another, in a record, or to a mutual block. *)
Fixpoint total (A : Type) (f : A -> nat) (l : list A) {struct l} : nat :=
  match l with nil => 0 | cons x r => f x + total A f r end.
Unset Elimination Schemes.
Inductive grid : Set := Grid : list (list grid) -> grid.
Fixpoint cells (g : grid) : nat := let (rows) := g in S (total _ (total _ cells) rows).

Record weights (A : Type) := { weigh : A -> nat }.
Fixpoint weight (A : Type) (w : weights A) (l : list A) {struct l} : nat :=
  match l with nil => 0 | cons x r => weigh A w x + weight A w r end.
Inductive tree : Set := Node : list tree -> tree.
Fixpoint size (t : tree) : nat := let (l) := t in S (weight tree {| weigh := size |} l).

Fixpoint down (n : nat) : nat :=
  match n with
  | 0 => 0
  | S p => (fix even (q m : nat) {struct m} := match m with 0 => down q | S j => odd q j end
            with odd (q m : nat) {struct m} := match m with 0 => S (down q) | S j => even q j end for even) p n
  end.
