inductive False : Prop ≝ .
inductive refuter (A : Prop) : Prop ≝ refute : (A → False) → refuter A.
inductive liar : Prop ≝ lie : refuter liar → liar.
