include "data/list.ma".
interpretation "or" 'plus a b = (disjoin a b).
interpretation "append" 'plus a b = (append ? a b).
example each : [1 + 1] + [3] = [2; 3] ∧ true + false = true. % % qed.
definition long (n : nat) : nat ≝ n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n.
definition none : unit ≝ nothing + nothing.
