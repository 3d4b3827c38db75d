"""Compare methods under one protocol, on the same drives and folds."""
