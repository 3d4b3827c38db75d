"""Fleets that are larger than memory, and the workers that handle their shards."""
