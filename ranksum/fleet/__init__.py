"""The Fleet: its readings, its summary, and how it is condensed and written."""
