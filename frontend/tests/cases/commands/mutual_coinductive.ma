include "nat/arithmetic.ma".
coinductive ping : Type ≝ send : nat → pong → ping
with pong : Type ≝ reply : ping → pong | stop : pong.
let corec serve (n : nat) : ping ≝ send n (answer n) and answer (n : nat) : pong ≝ reply (serve (S n)).
definition second (p : ping) : nat ≝
  match p with [ send _ q ⇒ match q with [ reply r ⇒ match r with [ send n _ ⇒ n ] | stop ⇒ 0 ] ].
example run : second (serve 3) = 4. % qed.
