"""What `check` makes of each drive, and why."""
