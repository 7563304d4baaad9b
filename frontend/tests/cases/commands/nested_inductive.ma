include "data/list.ma".
inductive rose : Type ≝ branch : list rose → rose.
let rec leftmost (t : rose) : nat ≝
  match t with [ branch l ⇒ match l with [ nil ⇒ 0 | cons u _ ⇒ S (leftmost u) ] ].
example run : leftmost (branch [branch [branch []]; branch []]) = 2. % qed.
