"""What a command does about DATA that is missing, or comes in two parts."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING

from firmware_sim.choices import DEFAULT_PRESET
from ranksum.errors import InputError
from ranksum.notices import notify
from ranksum.reading.files.names import is_address
from ranksum.reading.options import ReadOptions, ScaleOptions

if TYPE_CHECKING:
    from ranksum.fleet.fleet import Fleet


def simulated_fleet(seed: int) -> "Fleet":
    from firmware_sim.fleet.preset import load_preset
    from firmware_sim.fleet.simulation import Simulation

    notify(f"No DATA was named, so a simulated fleet is used (seed {seed}).")
    return Simulation(load_preset(DEFAULT_PRESET), drives=10_000, days=180, seed=seed).fleet()


def for_part(reading: ReadOptions, part: Sequence[str], other: Sequence[str]) -> ReadOptions:
    """Where DATA is in two parts, a server's flags are refused only if neither has a server."""
    if any(map(is_address, other)) and not any(map(is_address, part)):
        return replace(reading, since=None, until=None, selector=None)
    return reading


def refuse_without_data(*bundles: ReadOptions | ScaleOptions) -> None:
    """Raise InputError if any of these flags was given, since none would have an effect."""
    for bundle in bundles:
        defaults = type(bundle)()
        for field in fields(bundle):
            if getattr(bundle, field.name) != getattr(defaults, field.name):
                flag = "--" + field.name.replace("_", "-")
                raise InputError(f"{flag} is for reading DATA, and none is named.")
