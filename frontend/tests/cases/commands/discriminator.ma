(* A type that is declared before equality gets its principle on request. *)
inductive colour : Type ≝ red : colour | blue : colour.
discriminator colour.
include "logic/equality.ma".
lemma early : red ≠ blue. #H destruct qed.
discriminator colour.
lemma distinct : red ≠ blue. #H destruct qed.
