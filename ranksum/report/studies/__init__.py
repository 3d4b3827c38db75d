"""Each study, laid out."""
