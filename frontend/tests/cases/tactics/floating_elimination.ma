(* A principle serves goals in several universes. *)
include "nat/arithmetic.ma".
definition arity : nat → Type. #n elim n [ @nat | #_ #T @(nat → T) ] qed.
definition zero : ∀n. arity n. #n elim n [ @0 | #p #z #_ @z ] qed.
example run : zero 2 5 6 = 0. % qed.
