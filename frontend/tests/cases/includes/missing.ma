include "no/such/file.ma".
