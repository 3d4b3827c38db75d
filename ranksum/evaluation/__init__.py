"""Judge a detector on a fleet: split the drives, score them, and measure rates and intervals."""
