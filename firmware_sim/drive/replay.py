"""One drive of a fleet, lived again by a virtual drive."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from firmware_sim.drive.virtual_drive import VirtualDrive
from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import ata_numbers, thresholds
from ranksum.notices import notify
from ranksum.profiles.profile import Profile
from ranksum.smart.ata_pages import ENTRIES, ONLINE, PREFAILURE, Entry, Identity
from ranksum.smart.attributes import smart_field

_HEALTHY = 100  # the normalized value shown where the data has none
_SPARE_NUMBERS = range(130, 160)  # for attributes that ATA has no number for
_RAW_MASK = 2**48 - 1


@dataclass(frozen=True)
class Replay:
    drive: VirtualDrive
    entries: list[Entry]  # at the last reading
    first_exceeded: int | None  # the time of the first reading with a bad status


def one_drive(fleet: Fleet, serial: str) -> Fleet:
    chosen = fleet.serials == serial.strip()
    if not chosen.any():
        hint = suggestion(serial, fleet.serials.tolist()) or f" It has {listed(fleet.serials, 3)}."
        raise InputError(f"the data has no drive with the serial {quoted(serial)}.{hint}")
    if chosen.sum() > 1:
        raise InputError(
            f"{printable(serial)} is the serial of drives of several models "
            f"({listed(fleet.models[chosen])}). Pick one with --model."
        )
    return fleet.one_drive(int(chosen.argmax()))


def replay(history: Fleet, profile: Profile | None, power_cuts: int = 0, seed: int = 0) -> Replay:
    """`history` holds one drive. A reading that a power cut loses is taken again."""
    drive = VirtualDrive(Identity(history.serials[0], history.models[0], "RANKSUM"), profile)
    watched = profile.attributes if profile else ()
    counts = {name: history.readings(name).tolist() for name in watched}
    rng = np.random.default_rng(seed)
    cuts = set(rng.permutation(len(history.time))[:power_cuts].tolist())
    pages = _entries(history, watched)
    first_exceeded = None
    for row, entries in enumerate(pages):
        reading = {name: None if counts[name][row] < 0 else counts[name][row] for name in watched}
        if not drive.take_reading(entries, reading, rng.random() if row in cuts else None):
            drive.take_reading(entries, reading)
        if first_exceeded is None and drive.exceeded:
            first_exceeded = int(history.time[row])
    return Replay(drive, pages[-1], first_exceeded)


def _entries(history: Fleet, watched: tuple[str, ...]) -> list[list[Entry]]:
    """The attribute table at each reading. A missing value stays as it last was."""
    filled = [name for name in history.attributes if history.raw[name].count()]
    numbers = [
        number
        for number in ata_numbers(history, "raw", "normalized")
        if 0 < number < 256 and {f"smart_{number}_raw", f"smart_{number}_normalized"} & {*filled}
    ]
    raw_names = {number: f"smart_{number}_raw" for number in numbers}
    others = [
        name for name in dict.fromkeys(map(history.resolve, watched)) if not smart_field(name)
    ]
    spare = dict(zip((n for n in _SPARE_NUMBERS if n not in numbers), others, strict=False))
    if spare:
        shown = (f"{name} as {number}" for number, name in spare.items())
        notify(f"Attributes with no ATA number are shown so: {listed(shown)}.")
    raw_names |= spare
    kept = sorted(raw_names, key=lambda n: raw_names[n] not in watched)[:ENTRIES]
    if left_out := [str(number) for number in raw_names if number not in kept]:
        notify(f"A page holds {ENTRIES} attributes. Left out: {listed(left_out)}.")

    def held(name: str, default: int) -> pl.Series:
        if name not in filled:
            return pl.repeat(default, len(history.time), dtype=pl.Int64, eager=True)
        return history.raw[name].forward_fill().fill_null(default).cast(pl.Int64)

    table: list[list[Entry]] = [[] for _ in history.time]
    for number in sorted(kept):
        normalized = held(f"smart_{number}_normalized", _HEALTHY).clip(0, 255)
        worst = normalized.cum_min().clip(0, held(f"smart_{number}_worst", 255))
        threshold, prefailure = thresholds(history, number)
        rows = zip(
            (ONLINE | PREFAILURE * prefailure).tolist(),
            normalized,
            worst,
            held(raw_names[number], 0) & _RAW_MASK,
            threshold.clip(0, 255).astype(int).tolist(),
            strict=True,
        )
        for entries, fields in zip(table, rows, strict=True):
            entries.append(Entry(number, *fields))
    return table
