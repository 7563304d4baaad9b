include "levels.ma".
definition down : U ≝ V.
