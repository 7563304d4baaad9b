(* What most developments start from: logic, booleans, containers, naturals and lists. *)

include "data/list.ma".
include "nat/divisibility.ma".
