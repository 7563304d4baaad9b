include "data/vector.ma".
lemma a : ∀x, y, v. vcons nat 0 x v = vcons nat 0 y v → x = y. #x #y #v #H destruct % qed.
