(* Nothing but a comment, (* with another inside it *). *)
