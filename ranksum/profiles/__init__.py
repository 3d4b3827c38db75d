"""Profiles, which are calibrated detectors, with their files and the built-in ones."""
