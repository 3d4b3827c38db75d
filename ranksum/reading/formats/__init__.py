"""The readers of each format, grouped by whose output they read. registry.py lists them all."""
