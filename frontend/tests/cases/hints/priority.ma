include "nat/arithmetic.ma".
record magma : Type ≝ { carrier : Type; op : carrier → carrier → carrier }.
unification hint 1 (given M ≝ mk_magma nat add solve carrier M ≡ nat).
unification hint 0 (given M ≝ mk_magma nat mul solve carrier M ≡ nat).
definition six ≝ op ? 2 3.
example smaller_first : six = 6. % qed.
