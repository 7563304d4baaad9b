(* What `destruct` needs for constructors whose fields depend on each other, as those of vectors
   do. Include it before such a type. Two such fields have different types until the earlier ones
   are known to be equal: `Rn` carries a field across the equations of the n before it. *)

include "logic/equality.ma".

(* Conversion does not compare proofs that are arguments, so every proof of `x = x` is `refl`. *)

definition sealed (P : Prop) (p : P) : P ≝ p.

lemma proofs_equal : ∀P : Prop. ∀p, q : P. sealed P p = sealed P q.
#P #p #q % qed-.

definition streicherK (A : Type) (x : A) (P : x = x → Type) (p : P (refl A x)) (e : x = x) : P e ≝
  rewrite_l (x = x) (refl A x) P p e (proofs_equal ? (refl A x) e).

definition R0 (A : Type) (a : A) : A ≝ a.

definition R1 (A : Type) (a : A) (B : ∀x. a = x → Type) (b : B a (refl A a))
    (x : A) (e : a = x) : B x e ≝
  match e return B with [ refl ⇒ b ].

definition R2 : ∀A : Type. ∀a : A. ∀B : ∀x. a = x → Type. ∀b : B a (refl A a).
  ∀C : ∀x, e, y. R1 A a B b x e = y → Type. C a (refl A a) b (refl ? b) →
  ∀x, e, y, f. C x e y f.
#A #a #B #b #C #c @R1 @R1 @c qed-.
