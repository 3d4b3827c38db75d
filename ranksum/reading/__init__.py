"""Read the data that the user names into a Fleet: first files, then tables, then drives."""
