include "data/list.ma".
definition a : list nat ≝ cons ? 1 (nil ?).
definition b : 2 = 2 ≝ refl ….
definition c ≝ map … S a.
definition d ≝ λx. x.
definition e : nat ≝ S ?.
definition f : nat ≝ ….
axiom g : list ?.
