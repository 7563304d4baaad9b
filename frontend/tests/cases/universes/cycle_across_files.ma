(* Each file is consistent alone. *)
include "parts/up.ma".
include "parts/down.ma".
