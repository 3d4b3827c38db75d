"""The readings that are replayed: one drive's, up to a time."""

from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.fleet.fleet import Fleet
from ranksum.reading.tables.times import end_of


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


def up_to(history: Fleet, until: str) -> Fleet:
    """The readings to the end of a day or time, given as `--until` takes it."""
    early = history.time <= end_of(until, "--until", history.dated)
    if not early.any():
        start = history.format_time(history.time[0])
        raise InputError(f"--until is before the drive's first reading, at {start}.")
    return history.keep(early)
