include "nat/arithmetic.ma".
inductive tree (A : Type) : Type ≝ node : A → forest A → tree A
with forest : Type ≝ none : forest A | more : tree A → forest A → forest A.
let rec size A (t : tree A) on t : nat ≝ match t with [ node _ f ⇒ S (sizes A f) ]
and sizes A (f : forest A) on f : nat ≝ match f with [ none ⇒ 0 | more t g ⇒ size A t + sizes A g ].
example run : size ? (node ? 0 (more ? (node ? 1 (none ?)) (none ?))) = 2. % qed.
lemma positive : ∀A, t. size A t ≠ 0. #A * #x #f @succ_ne_zero qed.
lemma distinct : ∀A, t, f. none A ≠ more A t f. #A #t #f #H destruct qed.
