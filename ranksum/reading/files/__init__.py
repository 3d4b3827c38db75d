"""From the names that the user gives to the text or bytes of each file."""
