(* A little of everything, for the printer's and the parser's properties. *)
inductive True : Prop ≝ I : True.
inductive eq (A:Type) (x:A) : A → Prop ≝ refl : eq A x x.
inductive And (A,B:Prop) : Prop ≝ conj : A → B → And A B.
inductive ex (A:Type) (P:A → Prop) : Prop ≝ witness : ∀x:A. P x → ex A P.
definition Not ≝ λA:Prop. A → ∀P:Prop. P.
inductive bool : Type ≝ true : bool | false : bool.
inductive nat : Type ≝ O : nat | S : nat → nat.
inductive list (A:Type) : Type ≝ nil : list A | cons : A → list A → list A.
record Pair (A,B:Type) : Type ≝ { first : A; second : B }.

let rec plus n m ≝ match n with [ O ⇒ m | S p ⇒ S (plus p m) ].
let rec times n m ≝ match n with [ O ⇒ O | S p ⇒ plus m (times p m) ].
let rec length (A:Type) (l:list A) on l : nat ≝ match l with [ nil ⇒ O | cons _ r ⇒ S (length A r) ].
let rec sum n (f:nat → nat) on n : nat ≝ match n with [ O ⇒ O | S p ⇒ plus (f p) (sum p f) ].
definition orb ≝ λa,b:bool. match a with [ true ⇒ true | false ⇒ b ].
definition andb ≝ λa,b:bool. match a with [ true ⇒ b | _ ⇒ false ].
definition square ≝ λn. times n n.

notation "hvbox(a break = b)" non associative with precedence 45 for @{ 'eq $a $b }.
notation "a \land b" left associative with precedence 35 for @{ 'and $a $b }.
notation "\lnot a" with precedence 40 for @{ 'not $a }.
notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
notation "a * b" left associative with precedence 60 for @{ 'times $a $b }.
notation "a ²" with precedence 80 for @{ 'square $a }.
notation "a :: b" right associative with precedence 47 for @{ 'cons $a $b }.
notation "| term 46 a |" with precedence 70 for @{ 'length $a }.
notation "\langle term 19 a, term 19 b\rangle" with precedence 90 for @{ 'pair $a $b }.
notation "∑_{ ident i < n } f" with precedence 80 for @{ 'sum $n (λ${ident i}. $f) }.
notation "[ list0 term 19 x sep ; ]" with precedence 90 for ${ fold right @'nil rec rest @{ 'cons $x $rest } }.
notation > "∃ list1 ident x sep , opt (: T). term 19 P" with precedence 20
  for ${ fold right @{ $P } rec rest @{ 'exists (λ${ident x} : ${ default @{ $T } @{ ? } }. $rest) } }.
notation > "'if' term 19 c 'then' term 19 a 'else' term 46 b" with precedence 46
  for @{ match $c with [ true ⇒ $a | false ⇒ $b ] }.

interpretation "equality" 'eq a b = (eq ? a b).
interpretation "conjunction" 'and a b = (And a b).
interpretation "boolean and" 'and a b = (andb a b).
interpretation "negation" 'not a = (Not a).
interpretation "sum" 'plus a b = (plus a b).
interpretation "boolean or" 'plus a b = (orb a b).
interpretation "product" 'times a b = (times a b).
interpretation "square" 'square a = (square a).
interpretation "cons" 'cons a b = (cons ? a b).
interpretation "nil" 'nil = (nil ?).
interpretation "length" 'length a = (length ? a).
interpretation "pair" 'pair a b = (mk_Pair ? ? a b).
interpretation "big sum" 'sum n f = (sum n f).
interpretation "exists" 'exists p = (ex ? p).

lemma eq_ind_r : ∀A:Type. ∀a. ∀P:∀x:A. x = a → Prop. P a (refl A a) → ∀x,p. P x p.
#A #a #P #H #x #p lapply H lapply P cases p #Q #K @K qed.

lemma plus_O : ∀n:nat. n + 0 = n.
#n elim n [ % | #m #IH whd in ⊢ (??%?); >IH // ] qed.

lemma injective : ∀n,m. S n = S m → n = m ∧ True.
#n #m #H destruct % /2/ qed-.

tactic split ≝ [both] (% ; ALL split) | id.
lemma twice : True ∧ True. hitac split qed.

coinductive stream : Type ≝ more : nat → stream → stream.
let corec from (n:nat) : stream ≝ more n (from (S n)).
definition number ≝ λb:bool. if b then 1 else 0.
coercion number.
