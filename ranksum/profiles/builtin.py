"""The profile that `check` uses when it is given none, and that the name `builtin` stands for."""

from functools import cache
from pathlib import Path

from ranksum.errors import InputError
from ranksum.profiles.profile import BUILTIN, Profile, read_builtin
from ranksum.reading.files.names import is_address, without_secrets


@cache
def builtin_profile() -> Profile:
    """Always the same object."""
    return read_builtin()


def load_profile(name: str) -> Profile:
    """The one in the file of that name. Only if there is none does `builtin` mean the built-in."""
    if name == BUILTIN and not Path(name).is_file():
        return builtin_profile()
    if is_address(name):
        raise InputError(f"a profile is a file, and {without_secrets(name)} is a server's address.")
    return Profile.load(name)
