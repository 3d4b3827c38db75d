"""What SMART's attributes and pages mean."""
