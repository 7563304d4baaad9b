(* Each pair of brackets doubles the term. *)
axiom A : Prop.
notation "⌊ a ⌋" with precedence 90 for @{ $a → $a }.
definition large ≝ ⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊⌊A⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋⌋.
