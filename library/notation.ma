(* The symbols of the library, from the loosest to the tightest.
   A notation only says how a symbol is written. Other files give it its meanings, with
   `interpretation`, and the types of the operands choose among them. *)

(* Propositions. *)
notation "∃ ident x : A . term 19 P" with precedence 20 for @{ 'exists (λ${ident x} : $A. $P) }.
notation "∃ ident x . term 19 P" with precedence 20 for @{ 'exists (λ${ident x}. $P) }.
notation "P ↔ Q" non associative with precedence 25 for @{ 'iff $P $Q }.
notation "P ∨ Q" right associative with precedence 30 for @{ 'or $P $Q }.
notation "P ∧ Q" right associative with precedence 35 for @{ 'and $P $Q }.
notation "¬ term 40 P" with precedence 40 for @{ 'not $P }.

(* Relations. *)
notation "a = b" non associative with precedence 45 for @{ 'equal $a $b }.
notation "a ≠ b" non associative with precedence 45 for @{ 'unequal $a $b }.
notation "a ≤ b" non associative with precedence 45 for @{ 'at_most $a $b }.
notation "a < b" non associative with precedence 45 for @{ 'less $a $b }.
notation "a ∣ b" non associative with precedence 45 for @{ 'divides $a $b }.
notation "a ∈ b" non associative with precedence 45 for @{ 'member $a $b }.
notation "a ≈ b" non associative with precedence 45 for @{ 'alike $a $b }.

(* Operations. *)
notation "a :: b" right associative with precedence 50 for @{ 'cons $a $b }.
notation "a ++ b" right associative with precedence 50 for @{ 'append $a $b }.
notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
notation "a - b" left associative with precedence 55 for @{ 'minus $a $b }.
notation "a * b" left associative with precedence 60 for @{ 'times $a $b }.
notation "a / b" left associative with precedence 60 for @{ 'quotient $a $b }.
notation "a 'mod' b" left associative with precedence 60 for @{ 'remainder $a $b }.
notation "a · b" left associative with precedence 60 for @{ 'dot $a $b }.
notation "A × B" left associative with precedence 60 for @{ 'product $A $B }.
notation "f ∘ g" left associative with precedence 60 for @{ 'compose $f $g }.
notation "- term 65 a" with precedence 65 for @{ 'negative $a }.
notation "a ^ b" right associative with precedence 67 for @{ 'power $a $b }.

(* Forms that are closed on both sides. *)
notation "⟨ term 19 a , term 19 b ⟩" with precedence 90 for @{ 'pair $a $b }.
notation "{ ident x : A | term 19 P }" with precedence 90 for @{ 'subset (λ${ident x} : $A. $P) }.
notation "[ list0 term 19 x sep ; ]" with precedence 90
  for ${ fold right @'nil rec rest @{ 'cons $x $rest } }.

(* Unification hints. In

     unification hint 0 (∀A. given M ≝ list_monoid A solve carrier M ≡ list A).

   a problem that looks like the equation is solved by the definitions. *)
inductive Hint (A : Type) (left : A) (right : A) : Prop ≝ .

notation "'given' list1 (ident x ≝ term 19 v) sep , 'solve' term 46 a ≡ term 46 b" with precedence 20
  for ${ fold right @{ 'hint $a $b } rec rest @{ let ${ident x} ≝ $v in $rest } }.
interpretation "hint" 'hint a b = (Hint ? a b).
