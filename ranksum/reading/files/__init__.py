"""Find the files that the user names, and give the text or bytes of each."""
