"""Define the Profile, which is a calibrated detector, and read and write its file."""

import json
import os
import zlib
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NotRequired, TypedDict

from ranksum.choices import Transform
from ranksum.core.arguments import whole_number
from ranksum.core.detector import Channel, Detector
from ranksum.documents import dump_document, load_document, schema_text
from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.output import write_text
from ranksum.profiles.record import CalibrationRecord
from ranksum.reading.files.names import is_address, without_secrets

FORMAT = "ranksum-profile"
VERSION = 1
BUILTIN = "builtin"


class ChannelDocument(TypedDict):
    attribute: str
    reference: list[int]
    transform: Transform
    window: int
    weight: int
    ignore_zeros: bool
    limit: int | None


class ProfileDocument(TypedDict):
    """The contents of a profile's file, as profile.schema.json defines them."""

    format: str
    version: int
    interval_seconds: int
    limit: int | None
    channels: list[ChannelDocument]
    calibration: NotRequired[CalibrationRecord]


@dataclass(frozen=True)
class Profile(Detector):
    """A detector that can be stored, evaluated, exported and run by a `Monitor`.

    Args:
        channels: From 1 to 255 of them.
        limit: A drive warns when the channels' contributions, in half-ranks, add up to more than
            this. With None, every channel has a limit of its own and any of them may warn.
        interval: The seconds between readings that the limit was set for.
        calibration: What the limit was set on and what was measured, as plain JSON values.
    """

    _: KW_ONLY
    interval: int = DAY
    calibration: CalibrationRecord = field(
        default_factory=CalibrationRecord, hash=False, repr=False
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "interval", whole_number(self.interval, "interval", 1, 2**32 - 1))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Profile":
        """Read the profile in the file at `path`, or raise InputError if it is not valid.

        "builtin" is the built-in profile, unless there is a file of that name.
        """
        if os.fspath(path) == BUILTIN and not Path(path).is_file():
            return read_builtin()
        schema = json.loads(schema_text("ranksum.profiles", "profile.schema.json"))
        document = load_document(path, schema, "`ranksum calibrate -o FILE` writes a profile.")
        return from_document(document, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the profile as JSON to the file at `path`, atomically."""
        write_text(path, dump_document(to_document(self)))


def check_profile(profile: object) -> None:
    if not isinstance(profile, Profile):
        raise TypeError(f"profile is a {type(profile).__name__}; pass one from Profile.load().")


def read_builtin() -> Profile:
    """Read the built-in profile. A test checks it against the schema, so `check` need not."""
    text = files(__package__).joinpath("builtin-profile.json").read_text("utf-8")
    return from_document(json.loads(text), "the built-in profile")


def from_document(document: ProfileDocument, path: object) -> Profile:
    channels = []
    for number, entry in enumerate(document["channels"]):
        try:
            channels.append(Channel(**entry))
        except ValueError as error:
            raise InputError(f"{path}, at channels[{number}]: {error}") from error
    try:
        return Profile(
            channels,
            document["limit"],
            interval=document["interval_seconds"],
            calibration=document.get("calibration", {}),
        )
    except ValueError as error:
        raise InputError(f"{path}, at limit: {error}") from error


def to_document(profile: Profile) -> ProfileDocument:
    return {
        "format": FORMAT,
        "version": VERSION,
        "interval_seconds": profile.interval,
        "limit": profile.limit,
        "channels": [_channel_document(channel) for channel in profile.channels],
        "calibration": profile.calibration,
    }


def _channel_document(channel: Channel) -> ChannelDocument:
    return {
        "attribute": channel.attribute,
        "reference": list(channel.reference),
        "transform": channel.transform,
        "window": channel.window,
        "weight": channel.weight,
        "ignore_zeros": channel.ignore_zeros,
        "limit": channel.limit,
    }


def calibrated_models(profile: Profile) -> list[str]:
    """Return the models that the limit was set on, commonest first, if they are recorded."""
    data = profile.calibration.get("data")
    return list(data.get("models", {})) if data else []


def checksum(profile: Profile) -> str:
    """Return a checksum of all that decides a warning, so that a later edit shows."""
    channels = [
        [c.attribute, c.transform, c.window, c.weight, c.ignore_zeros, c.limit, c.reference]
        for c in profile.channels
    ]
    return f"{zlib.crc32(json.dumps([profile.interval, profile.limit, channels]).encode()):08x}"


def is_edited(profile: Profile) -> bool:
    return profile.calibration.get("checksum") not in (None, checksum(profile))


@cache
def builtin_profile() -> Profile:
    """Return the pooled profile, which `builtin` names. It is always the same object."""
    return read_builtin()


def load_profile(name: str) -> Profile:
    """Load a profile from a file. `builtin` means the built-in one, unless it names a file."""
    if name == BUILTIN and not Path(name).is_file():
        return builtin_profile()
    if is_address(name):
        raise InputError(f"a profile is a file, and {without_secrets(name)} is a server's address.")
    return Profile.load(name)
