"""Export a profile as C: the core, a config header and an example."""

from pathlib import Path
from typing import TypedDict

from ranksum.core.config import config_fields, memory_bytes, state_bytes
from ranksum.firmware.config_header import config_header
from ranksum.firmware.sources import CONFIG_HEADER, CORE_HEADER, CORE_SOURCE, source_files
from ranksum.notices import notify
from ranksum.output import write_files
from ranksum.profiles.profile import Profile
from ranksum.smart.shortfall import as_shortfall

BUILD_LINE = "cc -std=c99 -O2 example.c ranksum.c -o example"


class Exported(TypedDict):
    """What `export --json` prints."""

    files: list[str]
    build: str
    memory_bytes: int
    state_bytes: int
    derived: dict[str, str]  # what to pass for each attribute that a drive does not count itself


def export_profile(profile: Profile, folder: str) -> Exported:
    """Write the files. A source that is already there may hold the user's edits, and is kept."""
    files = {}
    for name, text in source_files(CORE_HEADER, CORE_SOURCE, "example/example.c").items():
        path = Path(folder, name)
        if path.is_file() and path.read_bytes() != text.encode():
            notify(f"Kept {path}, which differs. Delete it to get this release's.")
        else:
            files[name] = text
    files[CONFIG_HEADER] = config_header(profile)
    write_files(folder, files)
    config = config_fields(profile)
    shortfalls = filter(None, map(as_shortfall, profile.attributes))
    return {
        "files": list(files),
        "build": BUILD_LINE,
        "memory_bytes": memory_bytes(config),
        "state_bytes": state_bytes(config),
        "derived": {shortfall.name: shortfall.advice for shortfall in shortfalls},
    }
