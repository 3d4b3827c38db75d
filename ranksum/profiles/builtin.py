"""The profile that `check` uses when it is given none."""

import json
from importlib.resources import files

from ranksum.profiles.profile import Profile, from_document


def builtin_profile() -> Profile:
    """A test holds it to the schema, which spares every `check` the time."""
    text = files(__package__).joinpath("builtin-profile.json").read_text("utf-8")
    return from_document(json.loads(text), "the built-in profile")
