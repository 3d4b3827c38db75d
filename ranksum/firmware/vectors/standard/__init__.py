"""The standard vectors.

Each case relies only on what earlier ones have shown, so the first to fail names the mistake.
An id is never reused for other inputs.
"""
