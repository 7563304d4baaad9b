(* Every symbol has an ASCII spelling. *)
include "nat/arithmetic.ma".
definition twice : \forall A : Type. (A -> A) \to A -> A := \lambda A, f, x. f (f x).
let rec even n : bool \def match n with [ O => true | S p \Rightarrow \lnot even p ].
lemma two : \exists n. twice ... S n = 2 \land n \ne 1.
%{0} % [ % | #H destruct ] qed.
lemma same : twice \ldots S 0 = 2. whd in \vdash (??%?); % qed.
