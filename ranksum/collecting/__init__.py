"""Read this machine's drives through smartctl, and store their reports."""
