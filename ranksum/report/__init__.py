"""Reports for people and for monitoring systems. Start reading at blocks.py."""
