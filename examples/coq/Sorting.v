(* Insertion sort, proved correct once for any total order and then used at the numbers. *)
Require Import Basics.

Module Type ORDER.
  Parameter t : Set.
  Parameter leb : t -> t -> bool.
  Parameter total : forall x y, holds (negb (leb x y)) -> holds (leb y x).
End ORDER.

Module Sort (X : ORDER).
  Fixpoint insert (x : X.t) (l : list X.t) : list X.t :=
    match l with
    | nil => cons x nil
    | cons y r => if X.leb x y then cons x l else cons y (insert x r)
    end.

  Fixpoint sort (l : list X.t) := match l with nil => nil | cons x r => insert x (sort r) end.

  Definition below x (l : list X.t) : Prop :=
    match l with nil => True | cons y _ => holds (X.leb x y) end.

  Inductive sorted : list X.t -> Prop :=
  | sorted_nil : sorted nil
  | sorted_cons x l : below x l -> sorted l -> sorted (cons x l).

  Lemma decide (b : bool) (P : bool -> Prop) : (holds b -> P true) -> (holds (negb b) -> P false) -> P b.
  Proof. destruct b; intros yes no; [exact (yes I) | exact (no I)]. Qed.

  Section Inserting.
    Variable x : X.t.

    Lemma insert_below y l : holds (X.leb y x) -> below y l -> below y (insert x l).
    Proof. destruct l as [|z r]; simpl; intros; [| destruct (X.leb x z)]; assumption. Qed.

    Lemma insert_sorted l : sorted l -> sorted (insert x l).
    Proof.
      induction 1 as [|y r low rest ih]; [exact (sorted_cons x nil I sorted_nil) |].
      simpl. pattern (X.leb x y). apply decide; intro order.
      - exact (sorted_cons x (cons y r) order (sorted_cons y r low rest)).
      - exact (sorted_cons y _ (insert_below y r (X.total x y order) low) ih).
    Qed.

    Lemma insert_length l : length (insert x l) = S (length l).
    Proof.
      induction l as [|y r ih]; [exact refl |].
      simpl. destruct (X.leb x y); [exact refl | exact (congruence S ih)].
    Qed.
  End Inserting.

  Theorem sort_sorted l : sorted (sort l).
  Proof. induction l as [|x r ih]; [exact sorted_nil | exact (insert_sorted x _ ih)]. Qed.

  Theorem sort_length l : length (sort l) = length l.
  Proof.
    induction l as [|x r ih]; [exact refl |].
    exact (transitivity (insert_length x (sort r)) (congruence S ih)).
  Qed.
End Sort.

Module Numbers.
  Definition t := nat.
  Definition leb := leb.
  Definition total := leb_total.
End Numbers.

Module NumberSort := Sort Numbers.

Example two_zero_one :
  NumberSort.sort (cons (S (S O)) (cons O (cons (S O) nil))) = cons O (cons (S O) (cons (S (S O)) nil)).
Proof. exact refl. Qed.

(* Sealed, the same sort is known only by what this signature says of it. *)
Module Type SORTER.
  Parameter sort : list nat -> list nat.
  Parameter sort_length : forall l, length (sort l) = length l.
End SORTER.

Module Sorter : SORTER := Sort Numbers.

Corollary twice_length l : length (Sorter.sort (Sorter.sort l)) = length l.
Proof. exact (transitivity (Sorter.sort_length _) (Sorter.sort_length l)). Qed.
