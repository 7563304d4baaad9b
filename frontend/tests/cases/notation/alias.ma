include "nat/arithmetic.ma".
interpretation "product" 'plus a b = (mul a b).
example newest : 2 + 3 = 6. % qed.
alias symbol "plus" (instance 0) = "sum of naturals".
example preferred : 2 + 3 = 5. % qed.
alias num (instance 0) = "natural number".
alias id "plus" = "cic:/matita/nat/arithmetic/add#fix:0:0:1".
example named : plus 2 3 = cic:/matita/nat/arithmetic/add 3 2. % qed.
alias symbol "plus" = "no such meaning".
alias id "f" = "cic:/matita/nowhere/f#def:1".
