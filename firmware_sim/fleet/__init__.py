"""Simulated fleets, and the presets that they are drawn from."""
