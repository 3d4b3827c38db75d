"""Judge each drive for `check`, and give the reasons."""
