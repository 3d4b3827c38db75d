"""One virtual drive, which runs the firmware's monitor."""
