"""A profile as C: the core, a config header and an example."""

from pathlib import Path
from typing import TypedDict

from ranksum.core.config import config_fields, memory_bytes, state_bytes
from ranksum.firmware.config_header import config_header
from ranksum.firmware.sources import CONFIG_HEADER, CORE_HEADER, CORE_SOURCE, source_files
from ranksum.notices import notify
from ranksum.output import write_files
from ranksum.profiles.profile import Profile

BUILD_LINE = "cc -std=c99 -O2 example.c ranksum.c -o example"


class Exported(TypedDict):
    """What `export --json` prints."""

    files: list[str]
    build: str
    memory_bytes: int
    state_bytes: int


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
    return {
        "files": list(files),
        "build": BUILD_LINE,
        "memory_bytes": memory_bytes(config),
        "state_bytes": state_bytes(config),
    }
