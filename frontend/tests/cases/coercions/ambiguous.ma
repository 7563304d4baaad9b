include "logic/equality.ma".
axiom A : Type. axiom B : Type.
axiom f : A → B. axiom g : A → B.
coercion f.
coercion g.
example older : ∀a : A. f a = a. #a % qed.
