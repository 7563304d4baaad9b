include "nat/arithmetic.ma".
notation "a ⊖ b" left associative with precedence 55 for @{ 'minus $a $b }.
notation "a ⊕ b" right associative with precedence 55 for @{ 'minus $a $b }.
notation "a ⊙ b" non associative with precedence 55 for @{ 'minus $a $b }.
example left : 5 ⊖ 2 ⊖ 1 = 2. % qed.
example right : 5 ⊕ 2 ⊕ 1 = 4. % qed.
example tighter : 7 ⊙ 2 * 3 = 1. % qed.
