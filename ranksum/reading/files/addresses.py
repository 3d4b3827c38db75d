"""Telling a server's address from a file's name, and showing one without its secrets."""

import re

_ADDRESS = re.compile(r"https?://", re.IGNORECASE)
# A password may hold any character, so everything up to the last @ goes.
_USER = re.compile(r"(?<=://).*@", re.DOTALL)
_QUERY = re.compile(r"(https?://[^?#]*)[?#].*", re.DOTALL | re.IGNORECASE)


def is_address(name: str) -> bool:
    return _ADDRESS.match(name) is not None


def without_secrets(word: str) -> str:
    """An address loses its user, its password and its query. Other words stay as they are."""
    return _QUERY.sub(r"\1", _USER.sub("", word))
