"""The report of each `study`. Every module's `blocks` takes that study's result."""
