include "data/list.ma".
inductive rose : Type ≝ branch : list rose → rose.
let rec size (t : rose) : nat ≝ match t with [ branch l ⇒ S (fold … (λu, n. size u + n) 0 l) ].
example run : size (branch [branch []; branch [branch []]]) = 4. % qed.
let rec flip (t : rose) : rose ≝ match t with [ branch l ⇒ branch (reverse … (map … flip l)) ].
