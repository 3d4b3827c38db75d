"""A preset: the population that the simulator draws from, and its TOML file.

A *spread* is a distribution, given as its values at the preset's `percentiles`, or as one value.
"""

import json
import os
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from importlib.resources import as_file, files
from typing import Any

import tomli_w

from ranksum.documents import check_document, read_document_bytes, schema_text
from ranksum.durations import DAY
from ranksum.errors import InputError, listed, printable, quoted
from ranksum.output import write_text
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import ROLE_NAMES, has_role
from ranksum.smart.attributes import canonical, smart_field

Spread = Sequence[float]
BUILT_IN = ("datacenter", "hughes-a", "hughes-b")
JOINER = " + "  # between the attributes that grow together
_REMEDY = "`ranksum simulate --save-preset FILE` writes one to start from."


@dataclass(frozen=True)
class Attribute:
    kind: str = "counter"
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
    name: str
    fate: str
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
    """The defaults follow Tsai et al., but for `verify_percent` and `ring_entries`."""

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
    """A built-in preset by its name, or a file."""
    if name in BUILT_IN:
        with as_file(files("firmware_sim.fleet").joinpath("presets", f"{name}.toml")) as path:
            return load_preset(str(path))
    if not os.path.lexists(name):
        raise InputError(f"--preset is {quoted(name)}; use a file, or one of {listed(BUILT_IN)}.")
    try:
        text = read_document_bytes(name, f"not a preset. {_REMEDY}").decode("utf-8-sig")
        document = tomllib.loads(text, parse_float=_finite)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not TOML in UTF-8: {printable(error)}. {_REMEDY}") from error
    schema = json.loads(schema_text("firmware_sim.fleet", "preset.schema.json"))
    check_document(document, name, schema, _REMEDY)
    parts: dict[str, Any] = {
        "attributes": {key: Attribute(**entry) for key, entry in document["attributes"].items()},
        "modes": [Mode(**entry) for entry in document["modes"]],
        "heads": Heads(**document.get("heads", {})),
    }
    preset = Preset(**{k: v for k, v in document.items() if k not in ("format", "version")} | parts)
    for place, problem in _problems(preset):
        raise InputError(f"{name}, at {printable(place)}: {problem}.")
    return preset


def save_preset(preset: Preset, path: str) -> None:
    text = tomli_w.dumps({"format": "ranksum-preset", "version": 1} | _plain(preset), indent=0)
    # The library gives each number of a list a line of its own.
    lines = text.replace("[\n", "[").replace(",\n]", "]").replace(",\n", ", ")
    write_text(path, f"# docs/simulator.md explains each key.\n{lines}")


def _finite(text: str) -> float:
    value = float(text)
    if value - value != 0:
        raise ValueError(f"{text} is not a finite number")
    return int(value) if value.is_integer() else value


def _plain(value: Any) -> Any:
    """As TOML's values, without the fields that are at their defaults."""
    if is_dataclass(value):
        kept = {}
        for part in fields(value):
            default = part.default if part.default_factory is MISSING else part.default_factory()
            if _plain(getattr(value, part.name)) != _plain(default):
                kept[part.name] = _plain(getattr(value, part.name))
        return kept
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _problems(preset: Preset) -> Iterator[tuple[str, str]]:
    """What the schema cannot see."""
    marks = list(preset.percentiles)
    if marks != sorted(set(marks)) or (marks[0], marks[-1]) != (0, 100):
        yield "percentiles", "they must rise from 0 to 100"
    if not sum(mode.drives for mode in preset.modes):
        yield "modes", "no mode has any drives"
    bursting = [name for name, attribute in preset.attributes.items() if attribute.has_bursts]
    spreads: dict[str, Spread | None] = {"removed_after_percent": preset.removed_after_percent}
    for name, attribute in preset.attributes.items():
        spreads[f"attributes.{name}.start"] = attribute.start
        field = smart_field(name)
        taken = any(has_role([name], role, ReadOptions()) for role in ROLE_NAMES)
        if taken or not name or canonical(name) != name or (field and field[1] != "raw"):
            yield f"attributes.{name}", "name it as smart_5_raw, or with a word of your own"
        if attribute.copy_of not in (None, *bursting):
            yield f"attributes.{name}.copy_of", f"it must be one of {listed(bursting)}"
    for number, mode in enumerate(preset.modes):
        here = f"modes[{number}]"
        for key in ("bursts", "gaps", "last_gaps", "quiet"):
            spreads[f"{here}.{key}"] = getattr(mode, key)
        needs = {"sizes": mode.grows, "final_sizes": mode.final_grows, "worn": mode.worn_percent}
        for key, groups in needs.items():
            names = [name for together in groups for name in together.split(JOINER)]
            given = getattr(mode, key)
            spreads |= {f"{here}.{key}.{name}": spread for name, spread in given.items()}
            for name in (*names, *given):
                if name not in bursting:
                    yield here, f"{quoted(name)} is not one of the counters, {listed(bursting)}"
                if name not in given:
                    yield f"{here}.{key}", f"it needs an entry for {printable(name)}"
    for place, spread in spreads.items():
        if spread and (len(spread) not in (1, len(marks)) or list(spread) != sorted(spread)):
            yield place, f"give one value, or {len(marks)} that never fall: one for each percentile"
