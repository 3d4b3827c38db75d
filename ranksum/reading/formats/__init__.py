"""A reader for each format, grouped by whose output it reads. registry.py lists them all."""
