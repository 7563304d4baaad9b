include "parts/broken.ma".
definition b : A ≝ a.
