include "prelude.ma".
lemma apart : 400 = 399 → False. #H destruct qed.
