include "nat/arithmetic.ma".
record magma : Type ≝ { carrier : Type; op : carrier → carrier → carrier }.
definition sums ≝ mk_magma nat add.
definition before ≝ op ? 1 2.
unification hint 0 (given M ≝ sums solve carrier M ≡ nat).
example after : op ? 1 2 = 3. % qed.
