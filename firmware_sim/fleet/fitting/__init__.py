"""A preset fitted to a fleet. Every figure is counted from the data, and no detector is run."""
