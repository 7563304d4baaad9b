include "data/list.ma".
inductive perfect (A : Type) : Type ≝ one : A → perfect A | more : perfect (A × A) → perfect A.
