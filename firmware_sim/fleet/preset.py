"""A preset, which says how simulated drives behave, and its TOML file.

Each field is the file's key of the same name. A *spread* is a distribution, given as its values at
the preset's `percentiles`, or as one value.
"""

import json
import os
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from importlib.resources import as_file, files
from typing import Any, Literal, NamedTuple

import tomli_w

from firmware_sim.choices import BUILT_IN_PRESETS
from ranksum.documents import check_document, finite_number, read_document_bytes, schema_text
from ranksum.durations import DAY
from ranksum.errors import InputError, listed, printable, quoted
from ranksum.output import write_text
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import ROLE_NAMES, has_role
from ranksum.report.simulation import Fate
from ranksum.smart.attributes import canonical, smart_field

Spread = Sequence[float]
# A counter adds its bursts up, and a count shows only those since the last reading.
Kind = Literal["counter", "count", "hours", "temperature"]
GROUP_SEPARATOR = " + "  # between the attributes that grow together

_HEADING = {"format": "ranksum-preset", "version": 1}
_REMEDY = "`ranksum simulate --save-preset FILE` writes one to start from."


@dataclass(frozen=True)
class Attribute:
    """The behaviour of one attribute, which is the same on drives of every mode."""

    kind: Kind = "counter"
    copy_of: str | None = None
    step: int = 1
    clears_percent: float = 0
    start: Spread = (0,)
    per_point: float | None = None
    threshold: int = 0

    @property
    def has_bursts(self) -> bool:
        return self.kind in ("counter", "count") and self.copy_of is None


@dataclass(frozen=True)
class Mode:
    """One way for a drive to behave: how many drives follow it, their bursts, and their fate."""

    name: str
    fate: Fate
    drives: float
    bursts: Spread = (1,)
    gaps: Spread = (1,)
    last_gaps: Spread | None = None
    quiet: Spread = (0,)
    persistence: float = 0
    gap_persistence: float = 0
    grows: dict[str, float] = field(default_factory=dict)
    sizes: dict[str, Spread] = field(default_factory=dict)
    final_grows: dict[str, float] = field(default_factory=dict)
    final_sizes: dict[str, Spread] = field(default_factory=dict)
    worn_percent: dict[str, float] = field(default_factory=dict)
    worn: dict[str, Spread] = field(default_factory=dict)


@dataclass(frozen=True)
class Heads:
    """The model of head errors. All but `verify_percent` and `ring_entries` follow Tsai et al."""

    per_drive: int = 6
    soft_percent: float = 4.87
    hard_percent: float = 0.0405
    warned_percent: float = 38.9
    verify_percent: float = 20
    clustered_percent: float = 25
    step_cutoff: int = 3
    host_step_cutoff: int = 20
    ring_entries: int = 64
    dumps: float = 1.93


@dataclass(frozen=True, kw_only=True)
class Preset:
    description: str = ""
    days: float
    interval_seconds: int = DAY
    percentiles: Sequence[float]
    missed_percent: float = 0
    removed_percent: float = 0
    removed_after_percent: Spread = (50,)
    attributes: dict[str, Attribute]
    modes: Sequence[Mode]
    heads: Heads = Heads()


def load_preset(name: str) -> Preset:
    """Load a built-in preset by its name, or a TOML file by its path."""
    if name in BUILT_IN_PRESETS:
        with as_file(files("firmware_sim.fleet").joinpath("presets", f"{name}.toml")) as path:
            return load_preset(str(path))
    if not os.path.lexists(name):
        built_in = listed(BUILT_IN_PRESETS)
        raise InputError(f"--preset is {quoted(name)}; use a file, or one of {built_in}.")
    schema = json.loads(schema_text("firmware_sim.fleet", "preset.schema.json"))
    document = check_document(_parse_toml(name), name, schema, _REMEDY)
    keys = {key: value for key, value in document.items() if key not in _HEADING}
    keys["attributes"] = {key: Attribute(**entry) for key, entry in document["attributes"].items()}
    keys["modes"] = [Mode(**entry) for entry in document["modes"]]
    keys["heads"] = Heads(**document.get("heads", {}))
    preset = Preset(**keys)
    problem = next(preset_problems(preset), None)
    if problem is not None:
        raise InputError(f"{name}, at {printable(problem.place)}: {problem.cause}.")
    return preset


def save_preset(preset: Preset, path: str) -> None:
    text = tomli_w.dumps(_HEADING | _as_toml(preset), indent=0)
    # tomli_w puts each number of a list on a line of its own, so join them again.
    lines = text.replace("[\n", "[").replace(",\n]", "]").replace(",\n", ", ")
    write_text(path, f"# firmware_sim/fleet/preset.schema.json explains each key.\n{lines}")


def _parse_toml(path: str) -> object:
    data = read_document_bytes(path, f"not a preset. {_REMEDY}")
    try:
        return tomllib.loads(data.decode("utf-8-sig"), parse_float=finite_number)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not TOML in UTF-8: {printable(error)}. {_REMEDY}") from error


def _as_toml(value: object) -> Any:
    """Convert to TOML's types, leaving out the fields that are at their defaults."""
    if is_dataclass(value):
        table = {}
        for each in fields(value):
            default = each.default if each.default_factory is MISSING else each.default_factory()
            plain = _as_toml(getattr(value, each.name))
            if plain != _as_toml(default):
                table[each.name] = plain
        return table
    if isinstance(value, dict):
        return {key: _as_toml(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_toml(item) for item in value]
    return value


class PresetProblem(NamedTuple):
    place: str
    cause: str


def preset_problems(preset: Preset) -> Iterator[PresetProblem]:
    """Yield the faults of a preset that its schema cannot express."""
    percentiles = list(preset.percentiles)
    if percentiles != sorted(set(percentiles)) or percentiles[0] != 0 or percentiles[-1] != 100:
        yield PresetProblem("percentiles", "they must rise from 0 to 100")
    if not any(mode.drives for mode in preset.modes):
        yield PresetProblem("modes", "no mode has any drives")
    counters = [name for name, attribute in preset.attributes.items() if attribute.has_bursts]
    for name, attribute in preset.attributes.items():
        place = f"attributes.{name}"
        if not _reads_back_as_itself(name):
            yield PresetProblem(place, "name it as smart_5_raw, or with a word of your own")
        if attribute.copy_of is not None and attribute.copy_of not in counters:
            yield PresetProblem(f"{place}.copy_of", f"it must be one of {listed(counters)}")
    for number, mode in enumerate(preset.modes):
        yield from _mode_problems(mode, f"modes[{number}]", counters)
    count = len(percentiles)
    for place, spread in _spreads_by_place(preset).items():
        if len(spread) not in (1, count) or list(spread) != sorted(spread):
            cause = f"give one value, or {count} that never fall: one for each percentile"
            yield PresetProblem(place, cause)


def _reads_back_as_itself(name: str) -> bool:
    """Return whether a column of this name would be read as a raw attribute of the same name."""
    if not name or canonical(name) != name:
        return False
    if any(has_role([name], role, ReadOptions()) for role in ROLE_NAMES):
        return False
    field = smart_field(name)
    return field is None or field[1] == "raw"


def _mode_problems(mode: Mode, place: str, counters: list[str]) -> Iterator[PresetProblem]:
    """Yield a problem for each attribute that grows but is no counter, or has no sizes."""
    for key, sizes, groups in (
        ("sizes", mode.sizes, mode.grows),
        ("final_sizes", mode.final_sizes, mode.final_grows),
        ("worn", mode.worn, mode.worn_percent),
    ):
        growing = [name for group in groups for name in group.split(GROUP_SEPARATOR)]
        for name in [*growing, *sizes]:
            if name not in counters:
                cause = f"{quoted(name)} is not one of the counters, {listed(counters)}"
                yield PresetProblem(place, cause)
            if name not in sizes:
                yield PresetProblem(f"{place}.{key}", f"it needs an entry for {printable(name)}")


def _spreads_by_place(preset: Preset) -> dict[str, Spread]:
    spreads = {"removed_after_percent": preset.removed_after_percent}
    for name, attribute in preset.attributes.items():
        spreads[f"attributes.{name}.start"] = attribute.start
    for number, mode in enumerate(preset.modes):
        for key in ("bursts", "gaps", "last_gaps", "quiet"):
            if getattr(mode, key) is not None:
                spreads[f"modes[{number}].{key}"] = getattr(mode, key)
        for key in ("sizes", "final_sizes", "worn"):
            for name, spread in getattr(mode, key).items():
                spreads[f"modes[{number}].{key}.{name}"] = spread
    return spreads
