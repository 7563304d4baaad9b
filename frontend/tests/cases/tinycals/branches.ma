include "logic/equality.ma".
axiom A : Prop. axiom B : Prop. axiom C : Prop.
axiom a : A. axiom b : B. axiom c : C.
axiom three : A → B → C → False.
lemma in_order : False. @three [ @a | @b | @c ] qed.
lemma nested : A ∧ B ∧ C. % [ @a | % [ @b | @c ] ] qed.
lemma merged : False. @three [ | @b ] [ @a | @c ] qed.
lemma numbered : False. @three [ 3: @c | 1: @a | @b ] qed.
lemma several : A ∧ B ∧ A. % [ 2: % ] [ 2, 3: @a | @b ] qed.
lemma rest : A ∧ B ∧ B. % [ 2: % ] [ 3: @a | *: @b ] qed.
lemma dots : False. @three. @a. @b. @c qed.
lemma semicolon : A ∧ A. %; @a; qed.
