include "levels.ma".
definition up : V ≝ U.
