include "parts/left.ma".
include "parts/right.ma".
include alias "parts/left.ma".
inductive One : nat → Prop ≝ one : One 1.
definition it ≝ value.
definition preferred : One it ≝ one.
