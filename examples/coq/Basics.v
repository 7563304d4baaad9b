(* Logic, booleans, numbers and lists, from nothing: this is compiled with -noinit, so that its
   .vo file can be checked where Coq is not installed. *)
Declare ML Module "ltac_plugin:coq-core.plugins.ltac".
Global Set Default Proof Mode "Classic".

Notation "A -> B" := (forall _ : A, B) (at level 99, right associativity, B at level 200).

Inductive True : Prop := I.
Inductive False : Prop := .
Inductive and (A B : Prop) : Prop := conj : A -> B -> and A B.
Inductive or (A B : Prop) : Prop := left : A -> or A B | right : B -> or A B.
Inductive eq {A : Type} (x : A) : A -> Prop := refl : eq x x.
Arguments refl {A x}.
Notation "x = y" := (eq x y) (at level 70).
Notation "A /\ B" := (and A B) (at level 80, right associativity).
Notation "A \/ B" := (or A B) (at level 85, right associativity).

Lemma symmetry {A} {x y : A} : x = y -> y = x.
Proof. intros []. exact refl. Qed.

Lemma transitivity {A} {x y z : A} : x = y -> y = z -> x = z.
Proof. intros e []. exact e. Qed.

Lemma congruence {A B} (f : A -> B) {x y} : x = y -> f x = f y.
Proof. intros []. exact refl. Qed.

Inductive bool : Set := true | false.
Definition negb (b : bool) := if b then false else true.
Definition andb (a b : bool) := if a then b else false.
Definition orb (a b : bool) := if a then true else b.
Definition holds (b : bool) : Prop := if b then True else False.

Inductive prod (A B : Type) : Type := pair : A -> B -> prod A B.
Arguments pair {A B}.
Definition fst {A B} (p : prod A B) := let (a, _) := p in a.
Definition snd {A B} (p : prod A B) := let (_, b) := p in b.

Inductive nat : Set := O | S (n : nat).
Fixpoint add n m := match n with O => m | S p => S (add p m) end.
Fixpoint mul n m := match n with O => O | S p => add m (mul p m) end.
Fixpoint pow n m := match m with O => S O | S p => mul n (pow n p) end.
Fixpoint leb n m := match n, m with O, _ => true | S _, O => false | S p, S q => leb p q end.

Lemma add_zero n : add n O = n.
Proof. induction n as [|p ih]; [exact refl | exact (congruence S ih)]. Qed.

Lemma add_succ n m : add n (S m) = S (add n m).
Proof. induction n as [|p ih]; [exact refl | exact (congruence S ih)]. Qed.

Theorem add_comm n m : add n m = add m n.
Proof.
  induction m as [|q ih]; [exact (add_zero n) |].
  exact (transitivity (add_succ n q) (congruence S ih)).
Qed.

Lemma leb_total n m : holds (negb (leb n m)) -> holds (leb m n).
Proof.
  revert m. induction n as [|p ih]; intros [|q] h; [case h | case h | exact I | exact (ih q h)].
Qed.

Inductive list (A : Type) : Type := nil | cons (head : A) (tail : list A).
Arguments nil {A}.
Arguments cons {A}.
Fixpoint length {A} (l : list A) := match l with nil => O | cons _ r => S (length r) end.

(* A universe-polymorphic function, applied to itself. *)
Polymorphic Definition identity@{u} (A : Type@{u}) (a : A) := a.
Polymorphic Definition self@{a b | a < b} := identity@{b} (forall A : Type@{a}, A -> A) identity@{a}.
