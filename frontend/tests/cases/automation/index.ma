(* `qed-` and `example` keep a result from automation. *)
axiom A : Prop. axiom- a : A.
lemma hidden : A. @a qed-.
example also_hidden : A ≝ a.
example fails : A. // qed.
lemma shown : A. @a qed.
example found : A. // qed.
