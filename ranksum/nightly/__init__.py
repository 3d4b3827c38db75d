"""Run `collect` and `check` each night, and tell an operator once of each change."""
