"""Every method under one protocol, on the same drives and folds."""
