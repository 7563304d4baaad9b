(* Equality, the principles that tactics find by name, and the vocabulary of functions. *)

include "logic/connectives.ma".

inductive eq (A : Type) (x : A) : A → Prop ≝ refl : eq A x x.
interpretation "equality" 'equal x y = (eq ? x y).

definition Unequal (A : Type) (x, y : A) : Prop ≝ ¬x = y.
interpretation "inequality" 'unequal x y = (Unequal ? x y).

(* `<H` uses the generated `eq_ind` and `eq_rect`; `>H` uses their mirror images. *)

definition eq_rect_r (A : Type) (goal : A) (P : ∀x. x = goal → Type) (p : P goal (refl A goal))
    (x : A) (e : x = goal) : P x e ≝
  match e return λy, d. ∀Q : ∀z. z = y → Type. Q y (refl A y) → Q x d with
  [ refl ⇒ λQ, q. q ] P p.

lemma eq_ind_r : ∀A : Type. ∀goal : A. ∀P : ∀x. x = goal → Prop.
  P goal (refl A goal) → ∀x. ∀e : x = goal. P x e.
#A #goal #P @(eq_rect_r A goal P) qed.

(* Automation builds its equational proofs from the next four. *)

lemma sym_eq : ∀A : Type. ∀x, y : A. x = y → y = x.
#A #x #y * % qed.

definition rewrite_l (A : Type) (x : A) (P : A → Type) (p : P x) (y : A) (e : x = y) : P y ≝
  match e return λz, _. P z with [ refl ⇒ p ].

definition rewrite_r (A : Type) (x : A) (P : A → Type) (p : P x) (y : A) (e : y = x) : P y ≝
  rewrite_l A x P p y (sym_eq A y x e).

definition eq_coerc (P, Q : Prop) (p : P) (e : P = Q) : Q ≝ rewrite_l Prop P (λR. R) p Q e.

lemma eq_trans : ∀A : Type. ∀x, y, z : A. x = y → y = z → x = z.
#A #x #y #z * #H @H qed-.

lemma congruence : ∀A, B : Type. ∀f : A → B. ∀x, y. x = y → f x = f y.
#A #B #f #x #y * % qed.

lemma congruence2 : ∀A, B, C : Type. ∀f : A → B → C. ∀x, x', y, y'.
  x = x' → y = y' → f x y = f x' y'.
#A #B #C #f #x #x' #y #y' * * % qed-.

lemma unequal_sym : ∀A : Type. ∀x, y : A. x ≠ y → y ≠ x.
#A #x #y #H #e @H >e % qed-.

(* Functions. *)

definition identity (A : Type) (x : A) : A ≝ x.

definition compose (A, B, C : Type) (g : B → C) (f : A → B) (x : A) : C ≝ g (f x).
interpretation "composition" 'compose g f = (compose ? ? ? g f).

definition Injective (A, B : Type) (f : A → B) : Prop ≝ ∀x, y. f x = f y → x = y.
definition Surjective (A, B : Type) (f : A → B) : Prop ≝ ∀y. ∃x. f x = y.

lemma injective_compose : ∀A, B, C : Type. ∀g : B → C. ∀f : A → B.
  Injective … g → Injective … f → Injective … (g ∘ f).
#A #B #C #g #f #Hg #Hf #x #y #e @Hf @Hg @e qed-.

lemma injective_of_inverse : ∀A, B : Type. ∀f : A → B. ∀g : B → A.
  (∀x. g (f x) = x) → Injective … f.
#A #B #f #g #H #x #y #e <(H x) >e @H qed-.

(* Cantor's theorem: no function reaches every predicate on its domain. *)
theorem cantor : ∀A : Type. ∀f : A → A → Prop. ¬Surjective … f.
#A #f #onto cases (onto (λx. ¬f x x)) #d #e
cut (f d d = (¬f d d)) [ @(congruence … (λP : A → Prop. P d) … e) ] #liar
cut (¬f d d) [ #H @(eq_coerc … H liar H) ] #H
@H >liar @H
qed.
