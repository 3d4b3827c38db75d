"""The Profile: a calibrated detector, and its file."""

import json
import os
import zlib
from dataclasses import KW_ONLY, asdict, dataclass, field
from typing import Any

from ranksum.core.arguments import whole_number
from ranksum.core.detector import Channel, Detector
from ranksum.documents import dump_document, load_document, schema_text
from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.output import write_text

FORMAT = "ranksum-profile"
VERSION = 1


@dataclass(frozen=True)
class Profile(Detector):
    """Channels and limits, for readings `interval` seconds apart.

    `calibration` records what the limit was set on and what was measured, as plain JSON values.
    """

    _: KW_ONLY
    interval: int = DAY
    calibration: dict[str, Any] = field(default_factory=dict, hash=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "interval", whole_number(self.interval, "interval", 1, 2**32 - 1))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Profile":
        """Read and check a profile. Raises InputError."""
        schema = json.loads(schema_text("ranksum.profiles", "profile.schema.json"))
        document = load_document(path, schema, "`ranksum calibrate -o FILE` writes a profile.")
        return from_document(document, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the profile as JSON, atomically."""
        write_text(path, dump_document(to_document(self)))


def from_document(document: dict[str, Any], path: object) -> Profile:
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


def to_document(profile: Profile) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "interval_seconds": profile.interval,
        "limit": profile.limit,
        "channels": [asdict(c) | {"reference": list(c.reference)} for c in profile.channels],
        "calibration": profile.calibration,
    }


def checksum(profile: Profile) -> str:
    """Of all that decides a warning. `calibrate` records it, so that a later edit shows."""
    channels = [
        [c.attribute, c.transform, c.window, c.weight, c.ignore_zeros, c.limit, c.reference]
        for c in profile.channels
    ]
    return f"{zlib.crc32(json.dumps([profile.interval, profile.limit, channels]).encode()):08x}"


def is_edited(profile: Profile) -> bool:
    return profile.calibration.get("checksum") not in (None, checksum(profile))
