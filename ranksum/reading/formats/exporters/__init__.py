"""The series that smartctl_exporter and smartmon.sh write, and the readings that they make."""
