"""Work out what the columns and cells of a table mean, whatever format it came in."""
