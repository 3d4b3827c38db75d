"""Asking this machine's drives through smartctl, and keeping what they say."""
