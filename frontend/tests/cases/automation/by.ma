axiom A : Prop. axiom B : Prop. axiom C : Prop.
axiom a : A. axiom- ab : A → B. axiom ac : A → C.
example hidden : B. /2/ qed.
example named : B. /2 by ab/ qed.
example replaced : C. /2 by ab/ qed.
