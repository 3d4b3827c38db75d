"""Export a profile as C: the core, the recipe, a config header and an example."""

from pathlib import Path
from typing import TypedDict

from ranksum.core.config import config_fields, memory_bytes, state_bytes
from ranksum.firmware.config_header import config_header
from ranksum.firmware.sources import CONFIG_HEADER, CORE_HEADER, CORE_SOURCE, RECIPE, source_files
from ranksum.notices import notify
from ranksum.output import write_files
from ranksum.profiles.profile import Profile
from ranksum.smart.shortfall import as_shortfall

BUILD_LINE = "cc -std=c99 -O2 example.c ranksum.c -o example"

# The recipe and the core on a Cortex-M0 at -Os, in bytes. The footprint's test checks each.
_CODE_BYTES = 3350  # with the compiler that needs more
_STACK_BYTES = 330  # the same, and before the porter's flash driver
_FIXED_RAM_BYTES = 40  # the monitor, and the recipe's notes on the slots
_STRUCT_BYTES = 16  # a config, or a channel
_SLOT_BYTES_MIN = 512


class Exported(TypedDict):
    """What `export --json` prints."""

    files: list[str]
    build: str
    memory_bytes: int  # the channels' part of ram_bytes
    state_bytes: int
    slot_bytes: int
    ram_bytes: int  # static
    stack_bytes: int
    rom_bytes: int
    derived: dict[str, str]  # what to pass for each attribute that a drive does not count itself


def export_profile(profile: Profile, folder: str) -> Exported:
    """Write the files. A source that is already there may hold the user's edits, and is kept."""
    files = {}
    sources = source_files(CORE_HEADER, CORE_SOURCE, f"example/{RECIPE}", "example/example.c")
    for name, text in sources.items():
        path = Path(folder, name)
        if path.is_file() and path.read_bytes() != text.encode():
            notify(f"Kept {path}, which differs. Delete it to get this release's.")
        else:
            files[name] = text
    files[CONFIG_HEADER] = config_header(profile)
    write_files(folder, files)
    config = config_fields(profile)
    slot_bytes = max(state_bytes(config), _SLOT_BYTES_MIN)
    channel_bytes = sum(_STRUCT_BYTES + 4 * len(each["reference"]) for each in config["channels"])
    shortfalls = filter(None, map(as_shortfall, profile.attributes))
    return {
        "files": list(files),
        "build": BUILD_LINE,
        "memory_bytes": memory_bytes(config),
        "state_bytes": state_bytes(config),
        "slot_bytes": slot_bytes,
        "ram_bytes": _FIXED_RAM_BYTES + memory_bytes(config) + slot_bytes,
        "stack_bytes": _STACK_BYTES,
        "rom_bytes": _CODE_BYTES + _STRUCT_BYTES + channel_bytes,
        "derived": {shortfall.name: shortfall.advice for shortfall in shortfalls},
    }
