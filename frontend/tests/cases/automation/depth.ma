axiom A : Prop. axiom B : Prop. axiom C : Prop.
axiom a : A. axiom ab : A → B. axiom bc : B → C.
example one : B. // qed.
example two : B. /2/ qed.
example short : C. /2/ qed.
example three : C. /3 width=2 size=5/ qed.
