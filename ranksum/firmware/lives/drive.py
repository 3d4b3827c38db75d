"""Drive a port's store or recipe, by sending it the requests of csrc/runner/lives.c."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from ranksum.core.config import ChannelFields, ConfigFields
from ranksum.core.constants import MISSING
from ranksum.durations import HOUR
from ranksum.errors import quoted
from ranksum.firmware.vectors.case import Case
from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.protocol import format_request
from ranksum.firmware.vectors.records import Result

# One count for every attribute, or a count for each, with None where it is missing.
Reading = int | Sequence[int | None]

BOTH_SLOTS = (0, 1)
_FIRST_HOUR = 70_000  # more than 16 bits hold
_CALL_FIELDS = 5


class Health(IntEnum):
    """The values of the C enum `ranksum_health`."""

    NOT_KNOWN = 0
    HEALTHY = 1
    WARNED = 2
    WARNED_NOT_STORED = 3


class Outcome(NamedTuple):
    """The firmware's state after a call. The recipe has no warning hour or contributions."""

    succeeded: bool
    health: int
    statistic: int
    writes: int
    warning_hour: int
    contributions: list[int]


class BrokenPromiseError(Exception):
    """An error for an answer from the firmware that is not among those allowed."""

    def __init__(self, name: str, actual: object, allowed: Sequence[object]) -> None:
        super().__init__()
        self.name = name
        self.actual = actual
        self.allowed = allowed


def expect(name: str, actual: object, *allowed: object) -> None:
    """Raise BrokenPromiseError unless `actual` is one of the allowed values."""
    if actual not in allowed:
        raise BrokenPromiseError(name, actual, allowed)


class Drive:
    """The firmware under test, with the config that it was built with."""

    def __init__(self, port: Port, is_store: bool) -> None:
        self._port = port
        self.is_store = is_store
        self.requests: list[str] = []  # since the drive last started with blank slots
        interval, fingerprint, record_bytes, reads_recipe_slots, *config = self._ask("describe")
        rule, limit, attribute_count, tag, channel_count = config
        self.fingerprint = fingerprint
        self.record_bytes = record_bytes
        self.reads_recipe_slots = bool(reads_recipe_slots)
        self.whole_hours_in_interval = interval // HOUR
        self.hours_between_readings = -(-interval // HOUR)
        self.config: ConfigFields = {
            "channels": [self._describe_channel(number) for number in range(channel_count)],
            "limit": limit,
            "tag": tag,
            "attribute_count": attribute_count,
            "rule": rule,
        }
        self.hours = _FIRST_HOUR
        self.outcome = Outcome(False, Health.NOT_KNOWN, 0, 0, 0, [])

    def core_case(self, readings: Sequence[Reading]) -> Case:
        """Return a case in which the installed core takes these readings, with this config."""
        updates = [self._counts(reading) for reading in readings]
        return Case("", "", "").init(self.config).update(*updates)

    def has_valid_config(self) -> bool:
        return self.core_case([]).vector["steps"][0]["expect"]["status"] == "ok"

    def right_answers(self, readings: Sequence[Reading]) -> list[Result]:
        """Return the installed core's answer to each of these readings."""
        return [step["expect"] for step in self.core_case(readings).vector["steps"][1:]]

    def start_blank(self, *readings: Reading) -> None:
        """Start again with blank, sound slots. Then power on, and take and save the readings."""
        self.requests = []
        self.hours = _FIRST_HOUR
        self._ask("new")
        self.power_on()
        self.take_readings(*readings)

    def take_readings(self, *readings: Reading) -> None:
        """Take each reading an interval after the one before, and save it."""
        for reading in readings:
            self.hours += self.hours_between_readings
            self.offer(reading)
            self.save()

    def offer(self, reading: Reading) -> None:
        """Give the firmware a reading at the present hour, without saving it."""
        counts = [MISSING if count is None else count for count in self._counts(reading)]
        self._call("read", self.hours, *counts)
        expect("that the reading is accepted", self.outcome.succeeded, True)

    def power_on(self) -> None:
        self._call("power_on")

    def save(self) -> None:
        self._call("save")

    def clear(self) -> None:
        """Clear the warning and the windows, and save that."""
        self._call("clear")

    def set_faults(self, unreadable: Sequence[int] = (), unwritable: Sequence[int] = ()) -> None:
        """Make these slots refuse reads or writes, and the others sound."""
        masks = [sum(1 << slot for slot in slots) for slots in (unreadable, unwritable)]
        self._ask("faults", *masks)

    def fill_slot(self, slot: int, contents: bytes) -> None:
        """Erase a slot from outside the firmware, and put these bytes in it."""
        self._ask("hold", slot, *contents)

    def flip_bit(self, slot: int, byte: int) -> None:
        self._ask("flip", slot, byte)

    def cut_power_in_write(self, whole_writes: int, bytes_written: int) -> None:
        """Let `whole_writes` writes finish, then cut the power `bytes_written` into the next."""
        self._ask("cut", whole_writes, bytes_written)

    def expect_health(self, *allowed: Health) -> None:
        names = {int(health): health.name for health in Health}
        actual = names.get(self.outcome.health, self.outcome.health)
        expect("health", actual, *(health.name for health in allowed))

    def expect_statistic_of(self, *histories: Sequence[Reading]) -> None:
        """Require the statistic to be what the core gives after one of these series of readings."""
        allowed = [self.right_answers(history)[-1]["statistic"] for history in histories]
        expect("statistic", self.outcome.statistic, *allowed)

    def _counts(self, reading: Reading) -> Sequence[int | None]:
        if isinstance(reading, int):
            return [reading] * self.config["attribute_count"]
        return reading

    def _describe_channel(self, number: int) -> ChannelFields:
        attribute, transform, zeros, window, weight, limit, *reference = self._ask(
            "describe", number
        )
        return {
            "reference": reference,
            "limit": limit,
            "window": window,
            "attribute": attribute,
            "transform": transform,
            "zeros": zeros,
            "weight": weight,
        }

    def _call(self, verb: str, *numbers: int) -> None:
        reply = self._ask(verb, *numbers)
        if len(reply) < _CALL_FIELDS:
            raise PortError("nonsense", f"its reply to {verb} is too short")
        succeeded, health, statistic, writes, warning_hour, *contributions = reply
        self.outcome = Outcome(
            bool(succeeded), health, statistic, writes, warning_hour, contributions
        )

    def _ask(self, verb: str, *numbers: int) -> list[int]:
        """Send a request, and return the numbers that follow its reply's status."""
        shown = [] if verb == "hold" else ["-" if n == MISSING else str(n) for n in numbers]
        self.requests.append(" ".join([verb, *shown]))
        reply = self._port.answer(format_request(verb, numbers))
        try:
            return [int(word, 16) for word in reply.split()][1:]
        except ValueError as error:
            raise PortError("nonsense", f"{quoted(reply.strip())} is not a reply") from error
