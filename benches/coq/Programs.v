(* The programs that the reduction benchmarks run. Each other file here states one equation. *)
Require Export Basics.

Definition two := S (S O).
Definition five := S (S (S two)).
Definition ten := mul two five.
Fixpoint even n := match n with O => true | S O => false | S (S p) => even p end.
Fixpoint factorial n := match n with O => S O | S p => mul n (factorial p) end.
Fixpoint iterate {A} n (f : A -> A) x := match n with O => x | S p => f (iterate p f x) end.

Module Church.
  Definition t := forall N : Set, (N -> N) -> N -> N.
  Definition of_nat n : t := fun N s z => iterate n s z.
  Definition mul (a b : t) : t := fun N s z => a N (b N s) z.
  Definition two : t := fun N s z => s (s z).
  Definition five : t := fun N s z => s (s (s (s (s z)))).
  (* Powers of ten, bracketed in two ways. *)
  Definition power n := iterate n (mul (mul two five)) (of_nat (S O)).
  Definition power' n := iterate n (fun a => mul a (mul five two)) (of_nat (S O)).
  Definition to_nat (a : t) := a nat S O.
  Definition is_even (a : t) := a bool negb true.

  (* Complete trees whose leaves depend on their paths, so that no two subtrees are equal. *)
  Definition tree := forall T : Set, (T -> T -> T) -> (bool -> T) -> bool -> T.
  Definition leaf : tree := fun T n l b => l b.
  Definition node (a b : tree) : tree :=
    fun T n l x => n (a T n l (negb x)) (b T n l (andb x x)).
  (* It agrees with node on each boolean but not on a variable, so every path must be followed. *)
  Definition node' (a b : tree) : tree :=
    fun T n l x => n (a T n l (negb (orb x x))) (b T n l (orb x x)).
  Definition full depth := iterate depth (fun t => node t t) leaf.
  Definition full' depth := iterate depth (fun t => node' t t) leaf.
  Definition force (t : tree) := t bool andb (fun b => orb b (negb b)) true.
  Inductive data : Set := Leaf (b : bool) | Node (l r : data).
  Definition to_data (t : tree) := t data Node Leaf true.
End Church.

Module Binary.
  Inductive t : Set := One | Even (p : t) | Odd (p : t).
  Fixpoint succ p := match p with One => Even One | Even q => Odd q | Odd q => Even (succ q) end.
  Fixpoint add p q :=
    match p, q with
    | One, _ => succ q | _, One => succ p
    | Even a, Even b => Even (add a b)
    | Even a, Odd b | Odd a, Even b => Odd (add a b)
    | Odd a, Odd b => Even (succ (add a b))
    end.
  Fixpoint mul p q := match p with One => q | Even a => Even (mul a q) | Odd a => add q (Even (mul a q)) end.
  Fixpoint leb_or tie p q :=
    match p, q with
    | One, One => tie | One, _ => true | _, One => false
    | Even a, Even b | Odd a, Odd b => leb_or tie a b
    | Even a, Odd b => leb_or true a b
    | Odd a, Even b => leb_or false a b
    end.
  Definition leb := leb_or true.
  Fixpoint low_bits n p :=
    match n, p with S k, Even q => Even (low_bits k q) | S k, Odd q => Odd (low_bits k q) | _, _ => One end.
  (* The product of the n numbers from p on, multiplied in two orders. *)
  Fixpoint rising n p := match n with O => One | S k => mul p (rising k (succ p)) end.
  Fixpoint rising' n p all := match n with O => all | S k => rising' k (succ p) (mul p all) end.
End Binary.

Module Sorting.
  Import Binary.
  Definition next p := low_bits (Basics.mul two ten) (add (Odd (Odd One)) (mul (Odd (Even (Odd (Even (Even (Odd One)))))) p)).
  Fixpoint random n p := match n with O => nil | S k => cons p (random k (next p)) end.
  Fixpoint insert x l :=
    match l with nil => cons x nil | cons y r => if leb x y then cons x l else cons y (insert x r) end.
  Fixpoint insertion l := match l with nil => nil | cons x r => insert x (insertion r) end.
  Fixpoint merge a :=
    fix inner b := match a, b with
    | nil, _ => b | _, nil => a
    | cons x r, cons y s => if leb x y then cons x (merge r b) else cons y (inner s)
    end.
  Fixpoint push l stack :=
    match stack with
    | nil => cons l nil
    | cons nil rest => cons l rest
    | cons top rest => cons nil (push (merge top l) rest)
    end.
  Fixpoint runs l stack := match l with nil => stack | cons x r => runs r (push (cons x nil) stack) end.
  Fixpoint merge_all stack := match stack with nil => nil | cons l rest => merge l (merge_all rest) end.
  Definition merging l := merge_all (runs l nil).
  Fixpoint ordered_from x l := match l with nil => true | cons y r => andb (leb x y) (ordered_from y r) end.
  Definition by_insertion n := ordered_from One (insertion (random n One)).
  Definition by_merging n := ordered_from One (merging (random n One)).
End Sorting.

(* A decision procedure for propositional formulas, with its proof of soundness. *)
Module Reflection.
  Inductive formula := Atom (n : nat) | Not (f : formula) | And (f g : formula) | Or (f g : formula).
  Fixpoint nth n l :=
    match l, n with nil, _ => false | cons b _, O => b | cons _ r, S k => nth k r end.
  Fixpoint eval l f :=
    match f with
    | Atom n => nth n l
    | Not f => negb (eval l f)
    | And f g => andb (eval l f) (eval l g)
    | Or f g => orb (eval l f) (eval l g)
    end.
  Fixpoint always n f l : Prop :=
    match n with O => eval l f = true | S k => forall b, always k f (cons b l) end.
  Fixpoint decide n f l :=
    match n with O => eval l f | S k => andb (decide k f (cons true l)) (decide k f (cons false l)) end.

  Lemma both a b : andb a b = true -> a = true /\ b = true.
  Proof. destruct a; intro h; [exact (conj _ _ refl h) | split; [exact h | destruct b; [exact refl | exact h]]]. Qed.

  Theorem sound n f : forall l, decide n f l = true -> always n f l.
  Proof.
    induction n as [|k ih]; intros l h; [exact h |].
    destruct (both _ _ h) as [yes no]. intros []; apply ih; assumption.
  Qed.

  (* If each of the atoms 0 to n implies the one before it, the last implies the first. *)
  Definition implies f g := Or (Not f) g.
  Fixpoint links n := 
    match n with O => implies (Atom O) (Atom O) | S k => And (implies (Atom n) (Atom k)) (links k) end.
  Definition chain n := implies (links n) (implies (Atom n) (Atom O)).
End Reflection.

Module Machine.
  Primitive int := #int63_type.
  Register bool as kernel.ind_bool.
  Primitive add := #int63_add.
  Primitive mul := #int63_mul.
  Primitive lxor := #int63_lxor.
  Primitive eqb := #int63_eq.
  Primitive tail0 := #int63_tail0.
  (* Without the standard library there is no notation for a literal, but an array has a length. *)
  Primitive array := #array_type.
  Primitive length := #array_length.
  Definition seed := length bool [| true; true; true | true |].
  (* Scrambles x 2^n times, forcing it each time. *)
  Fixpoint scramble (n : nat) (x : int) (k : int -> bool) : bool :=
    match n with
    | O => let y := add (mul x x) (lxor x (tail0 x)) in if eqb y y then k y else false
    | S p => scramble p x (fun y => scramble p y k)
    end.
  Definition terminates n seed := scramble n seed (fun y => eqb y y).
End Machine.
