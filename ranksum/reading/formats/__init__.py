"""One reader for each format. `formats` tells them apart by content."""
