"""The meaning of SMART's attributes, logs and pages."""
