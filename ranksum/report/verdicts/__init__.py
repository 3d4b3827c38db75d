"""Format the result of `check` as a table, JSON, a Nagios line, metrics or a page.

There may be millions of drives, so all but the page yield their text in pieces, and do not go
through `report.blocks`.
"""
