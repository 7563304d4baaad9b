include "nat/arithmetic.ma".
notation > "hvbox(a break ⊕ b)" left associative with precedence 55 for @{ 'plus $a $b }.
notation < "a ⊗ b" left associative with precedence 55 for @{ 'plus $a $b }.
definition input ≝ 1 ⊕ 2.
definition output ≝ 1 ⊗ 2.
