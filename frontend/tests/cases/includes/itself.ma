include "itself.ma".
