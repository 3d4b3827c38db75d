"""Test a port's own store or recipe, by running it through lives in which its flash fails."""
