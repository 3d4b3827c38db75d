"""What can be wrong with a preset that its schema cannot see."""

from collections.abc import Iterator
from typing import NamedTuple

from firmware_sim.fleet.population import JOINER, Mode, Preset, Spread
from ranksum.errors import listed, printable, quoted
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import ROLE_NAMES, has_role
from ranksum.smart.attributes import canonical, smart_field


class PresetProblem(NamedTuple):
    place: str
    cause: str


def preset_problems(preset: Preset) -> Iterator[PresetProblem]:
    marks = list(preset.percentiles)
    if marks != sorted(set(marks)) or marks[0] != 0 or marks[-1] != 100:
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
    for place, spread in _spreads_by_place(preset).items():
        if len(spread) not in (1, len(marks)) or list(spread) != sorted(spread):
            cause = f"give one value, or {len(marks)} that never fall: one for each percentile"
            yield PresetProblem(place, cause)


def _reads_back_as_itself(name: str) -> bool:
    """Whether a column of this name would be read as a raw attribute of the same name."""
    if not name or canonical(name) != name:
        return False
    if any(has_role([name], role, ReadOptions()) for role in ROLE_NAMES):
        return False
    field = smart_field(name)
    return field is None or field[1] == "raw"


def _mode_problems(mode: Mode, place: str, counters: list[str]) -> Iterator[PresetProblem]:
    """Whatever grows must be a counter, and must have its sizes."""
    for key, sizes, groups in (
        ("sizes", mode.sizes, mode.grows),
        ("final_sizes", mode.final_sizes, mode.final_grows),
        ("worn", mode.worn, mode.worn_percent),
    ):
        growing = [name for group in groups for name in group.split(JOINER)]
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
