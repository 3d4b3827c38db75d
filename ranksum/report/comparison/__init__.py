"""A comparison, laid out."""
