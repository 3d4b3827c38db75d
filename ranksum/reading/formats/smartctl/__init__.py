"""The output of smartctl, as JSON or as text."""
