include "cycle.ma".
