"""Export a profile as C: the core, the store, a config header and examples."""

from pathlib import Path
from typing import TypedDict

from ranksum.core.config import ConfigFields, config_fields, memory_bytes, state_bytes
from ranksum.firmware.config_header import config_header, fits_in_steps
from ranksum.firmware.sources import (
    CONFIG_HEADER,
    FIRMWARE_SOURCES,
    RECIPE,
    RECIPE_FAULTS,
    STORE,
    has_faulty_recipe,
    source_files,
    why_store_cannot_build,
)
from ranksum.notices import notify
from ranksum.output import write_files
from ranksum.profiles.profile import Profile
from ranksum.smart.shortfall import as_shortfall

BUILD_LINE = "cc -std=c99 -O2 example.c ranksum.c -o example"

# What footprint.c takes on a Cortex-M0 at -Os, in bytes, by the compiler that needs more. The
# footprint's test checks each.
_CODE_BYTES = 1630
_FIXED_STACK_BYTES = 115  # without a record, and before the porter's flash driver
_FIXED_RAM_BYTES = 8  # the store's fields beside its record
_STRUCT_BYTES = 16  # a config, or a channel
_POINTER_BYTES = 4
_FIXED_RECORD_BYTES = 24
_RECIPE_SLOT_BYTES_MIN = 512


class Exported(TypedDict):
    """The document that `export --json` prints."""

    files: list[str]
    build: str
    memory_bytes: int  # the windows' part of ram_bytes
    record_bytes: int  # what the store writes to a slot
    state_bytes: int  # what ranksum_monitor_save and the recipe write
    slot_bytes: int  # the recipe's SLOT_BYTES
    ram_bytes: int  # static, with one store
    stack_bytes: int
    rom_bytes: int
    derived: dict[str, str]  # what to pass for each attribute that a drive does not count itself


def export_profile(profile: Profile, folder: str) -> Exported:
    """Write the files, and return their names and what they cost in firmware."""
    files = _sources_to_write(Path(folder))
    files[CONFIG_HEADER] = config_header(profile)
    write_files(folder, files)
    if reason := why_store_cannot_build(Path(folder)):
        notify(f"{Path(folder, STORE)} cannot be used yet. {reason}")
    config = config_fields(profile)
    record_bytes = _record_bytes(config)
    shortfalls = filter(None, map(as_shortfall, profile.attributes))
    return {
        "files": list(files),
        "build": BUILD_LINE,
        "memory_bytes": memory_bytes(config),
        "record_bytes": record_bytes,
        "state_bytes": state_bytes(config),
        "slot_bytes": max(state_bytes(config), _RECIPE_SLOT_BYTES_MIN),
        "ram_bytes": _FIXED_RAM_BYTES + record_bytes,
        "stack_bytes": _FIXED_STACK_BYTES + record_bytes,
        "rom_bytes": _CODE_BYTES + _config_rom_bytes(config),
        "derived": {shortfall.name: shortfall.advice for shortfall in shortfalls},
    }


def _sources_to_write(port: Path) -> dict[str, str]:
    """Return each source's text by file name, leaving out those that differ in the port.

    The faulty recipe of an earlier release is the exception, and is replaced.
    """
    files = {}
    sources = source_files(*FIRMWARE_SOURCES, "example/example.c", "example/footprint.c")
    for name, text in sources.items():
        path = port / name
        if name == RECIPE and has_faulty_recipe(port):
            notify(f"Replacing {path}. {RECIPE_FAULTS}")
        elif path.is_file() and path.read_bytes() != text.encode():
            notify(f"Kept {path}, which differs. Delete it to get this release's.")
            continue
        files[name] = text
    return files


def _record_bytes(config: ConfigFields) -> int:
    """Return the size of a `ranksum_record`, whose windows are padded to a multiple of 4."""
    window_bytes = memory_bytes(config) + memory_bytes(config) % 4
    return _FIXED_RECORD_BYTES + 4 * len(config["channels"]) + window_bytes


def _config_rom_bytes(config: ConfigFields) -> int:
    channels = len(config["channels"])
    references = sum(len(channel["reference"]) for channel in config["channels"])
    struct_bytes = _STRUCT_BYTES * (1 + channels)
    if fits_in_steps(config):
        return struct_bytes + _POINTER_BYTES * channels + 2 * references
    return struct_bytes + 4 * references
