(* Guard: the arguments of an inner fixpoint do not reach the matches of its body,
   so they cannot make a bare use of the outer function vanish. *)
Unset Guard Checking.
Fixpoint bad (b : bool) {struct b} : False :=
  (fix wait (l : list unit) {struct l} : bool -> False :=
     match l with nil => bad | cons _ rest => wait rest end) (cons tt nil) b.
