"""Test a port's own store or recipe against failing flash and power cuts.

Each test is a "life": a scripted series of readings, faults and power cycles on one drive.
"""
