"""The result of `check`, with a module for each form that it takes.

Every form comes a piece at a time, since there may be millions of drives.
"""
