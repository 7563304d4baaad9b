(* café *)
