(* Issue #21051. Modules: a submodule of a functor is another module in each application,
   also when the functor is reached through an alias. *)
Module Type FLAG. Parameter flag : bool. End FLAG.
Module On. Definition flag := true. End On.
Module Off. Definition flag := false. End Off.
Module Holder.
  Module Wrap (X : FLAG). Module Inner. Definition flag := X.flag. End Inner. Module Seen := Inner. End Wrap.
End Holder.
Module Other := Holder.
Module A := Other.Wrap On.
Module B := Other.Wrap Off.
Lemma confused : A.Seen.flag = B.Seen.flag.
Proof. exact_no_check (eq_refl A.Seen.flag). Qed.
