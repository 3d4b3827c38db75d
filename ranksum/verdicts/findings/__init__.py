"""The reasons that `check` gives, with a module for each kind of evidence."""
