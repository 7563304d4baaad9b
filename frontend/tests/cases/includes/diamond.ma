(* A file that is reached twice is one file. Of two meanings that fit, the later is taken. *)
include "parts/left.ma".
include "parts/right.ma".
inductive Two : nat → Prop ≝ two : Two 2.
definition later : Two value ≝ two.
