"""Reports for people and monitors. Start at blocks.py."""
