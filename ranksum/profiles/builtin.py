"""The profile that `check` uses when it is given none, and that the name `builtin` stands for."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path

from ranksum.errors import InputError
from ranksum.profiles.profile import Profile, from_document
from ranksum.reading.files.addresses import is_address, without_secrets

BUILTIN = "builtin"


@cache
def builtin_profile() -> Profile:
    """A test holds it to the schema, which spares every `check` the time."""
    text = files(__package__).joinpath("builtin-profile.json").read_text("utf-8")
    return from_document(json.loads(text), "the built-in profile")


def load_profile(name: str) -> Profile:
    """The one in the file of that name. Only if there is none does `builtin` mean the built-in."""
    if name == BUILTIN and not Path(name).is_file():
        return builtin_profile()
    if is_address(name):
        raise InputError(f"a profile is a file, and {without_secrets(name)} is a server's address.")
    return Profile.load(name)
