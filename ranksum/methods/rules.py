"""Fixed rules, which warn at whatever false-alarm rate they happen to have."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ranksum.errors import InputError, listed
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import USUALLY_PREFAILURE, at_threshold, ata_numbers, thresholds
from ranksum.methods.method import Findings, Method, Setting
from ranksum.smart.attributes import PASSED, smart_field

# The raw value that each attribute must exceed.
RULES = {
    "backblaze": {5: 0, 187: 0, 188: 0, 197: 0, 198: 0},
    "scrutiny": {5: 16, 187: 0, 188: 100, 197: 1, 198: 0},
    "smartd": {197: 0, 198: 0},
    "plate": {5: 200},
}


class Vendor(Method):
    """The rule that warns if a prefailure attribute is at its threshold or the drive says so."""

    learned = False
    fixed = True

    def fit(self, fleet: Fleet) -> None:
        for number in self.setting.thresholds:
            if not fleet.has(f"{number}_normalized"):
                raise InputError(
                    f"--threshold names {number}, and the data has no smart_{number}_normalized."
                )
        numbers = ata_numbers(fleet, "normalized")
        if not numbers:
            raise InputError("the data has no normalized values.")
        self._numbers = [number for number in numbers if self._limits(fleet, number).any()]
        if not self._numbers:
            raise InputError(
                "no threshold is known for these drives. Give some, as --threshold 5=10."
            )

    def score(self, fleet: Fleet) -> NDArray[np.bool_]:
        return self.failing_readings(fleet, self._numbers)

    def failing_readings(self, fleet: Fleet, numbers: list[int]) -> NDArray[np.bool_]:
        """Mark the readings at which one of these attributes, or the drive, reports failure."""
        failing = np.zeros(len(fleet.time), bool)
        if fleet.has(PASSED):
            failing |= fleet.values(PASSED) == 0
        for number in numbers:
            normalized = fleet.values(f"{number}_normalized")
            failing |= at_threshold(normalized, self._limits(fleet, number))
        return failing

    def size(self) -> int:
        return len(self._numbers)

    def _limits(self, fleet: Fleet, number: int) -> NDArray[np.float64]:
        """Return each reading's threshold, or 0 where the attribute is not prefailure."""
        if number in self.setting.thresholds:
            return np.full(len(fleet.time), float(self.setting.thresholds[number]))
        limits, prefailure = thresholds(fleet, number)
        return limits * prefailure


class Rule(Method):
    """A rule from `RULES`, which warns when any of its raw values is over a fixed limit."""

    learned = False
    fixed = True

    def __init__(self, setting: Setting, name: str) -> None:
        super().__init__(setting)
        self.name = name

    def fit(self, fleet: Fleet) -> None:
        wanted = {f"smart_{number}_raw": limit for number, limit in RULES[self.name].items()}
        self.limits = {name: limit for name, limit in wanted.items() if fleet.has(name)}
        if not self.limits:
            raise InputError(f"the data has none of {listed(wanted)}.")

    def score(self, fleet: Fleet) -> NDArray[np.bool_]:
        over = np.zeros(len(fleet.time), bool)
        for name, limit in self.limits.items():
            over |= fleet.readings(name) > limit
        if self.name == "smartd":
            over |= Vendor(self.setting).failing_readings(fleet, ata_numbers(fleet, "normalized"))
        return over

    def size(self) -> int:
        return len(self.limits)

    def findings(self) -> Findings:
        return {"thresholds": [f"{name} > {limit}" for name, limit in self.limits.items()]}


def columns_for_rules(methods: Sequence[str], given: Mapping[int, int]) -> Callable[[str], bool]:
    """Return a test for the columns that the fixed rules among these methods read."""
    raw: set[int] = set()
    for method in methods:
        raw.update(RULES.get(method, ()))
    normalized: set[int] = set()
    if "vendor" in methods or "smartd" in methods:
        normalized.update(USUALLY_PREFAILURE, given)

    def needed(name: str) -> bool:
        field = smart_field(name)
        if field is None:
            return name == PASSED
        if field.kind == "raw":
            return field.number in raw
        return field.number in normalized

    return needed
