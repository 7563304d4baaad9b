include "base.ma".
definition value ≝ S O.
