"""From what the user names to a Fleet: files, then tables, then drives."""
