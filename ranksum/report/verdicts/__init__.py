"""The result of `check` as a table, JSON, a Nagios line, metrics or a page.

All but the page yield their text in pieces and use no blocks: there may be millions of drives.
"""
