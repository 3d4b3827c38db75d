"""Read the output of smartctl, as JSON or as text."""
