"""Fixed rules, which warn at whatever false-alarm rate they happen to have."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.errors import InputError, listed
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import USUALLY_PREFAILURE, at_threshold, ata_numbers, thresholds
from ranksum.methods.method import Method, Setting
from ranksum.smart.attributes import PASSED, smart_field

# The raw value that each attribute must exceed.
RULES = {
    "backblaze": {5: 0, 187: 0, 188: 0, 197: 0, 198: 0},
    "scrutiny": {5: 16, 187: 0, 188: 100, 197: 1, 198: 0},
    "smartd": {197: 0, 198: 0},
    "plate": {5: 200},
}


class Vendor(Method):
    """A prefailure attribute's normalized value at its threshold, or the drive's own verdict."""

    learned, fixed = False, True

    def fit(self, fleet: Fleet) -> None:
        if absent := [n for n in self.setting.thresholds if not fleet.has(f"{n}_normalized")]:
            raise InputError(
                f"--threshold names {absent[0]}, and the data has no smart_{absent[0]}_normalized."
            )
        if not ata_numbers(fleet, "normalized"):
            raise InputError("the data has no normalized values.")
        self._numbers = [
            n for n in ata_numbers(fleet, "normalized") if self._limits(fleet, n).any()
        ]
        if not self._numbers:
            raise InputError(
                "no threshold is known for these drives. Give some, as --threshold 5=10."
            )

    def score(self, fleet: Fleet) -> NDArray[Any]:
        return self.verdicts(fleet, self._numbers)

    def verdicts(self, fleet: Fleet, numbers: list[int]) -> NDArray[np.bool_]:
        failing = np.zeros(len(fleet.time), bool)
        if fleet.has(PASSED):
            failing |= fleet.values(PASSED) == 0
        for number in numbers:
            failing |= at_threshold(
                fleet.values(f"{number}_normalized"), self._limits(fleet, number)
            )
        return failing

    def size(self) -> int:
        return len(self._numbers)

    def _limits(self, fleet: Fleet, number: int) -> NDArray[np.float64]:
        if number in self.setting.thresholds:
            return np.full(len(fleet.time), float(self.setting.thresholds[number]))
        limits, prefailure = thresholds(fleet, number)
        return limits * prefailure


class Rule(Method):
    learned, fixed = False, True

    def __init__(self, setting: Setting, name: str) -> None:
        super().__init__(setting)
        self.name = name

    def fit(self, fleet: Fleet) -> None:
        wanted = {f"smart_{number}_raw": limit for number, limit in RULES[self.name].items()}
        self.limits = {name: limit for name, limit in wanted.items() if fleet.has(name)}
        if not self.limits:
            raise InputError(f"the data has none of {listed(wanted)}.")

    def score(self, fleet: Fleet) -> NDArray[Any]:
        over = np.any([fleet.readings(name) > limit for name, limit in self.limits.items()], axis=0)
        if self.name == "smartd":
            over |= Vendor(self.setting).verdicts(fleet, ata_numbers(fleet, "normalized"))
        return np.asarray(over)

    def size(self) -> int:
        return len(self.limits)

    def findings(self) -> dict[str, Any]:
        return {"thresholds": [f"{name} > {limit}" for name, limit in self.limits.items()]}


def columns_for_rules(methods: Sequence[str], given: Mapping[int, int]) -> Callable[[str], bool]:
    """The columns that the rules among these methods read."""
    raw = {number for name in methods for number in RULES.get(name, ())}
    normalized = {*USUALLY_PREFAILURE, *given} if {"vendor", "smartd"} & {*methods} else set()

    def needed(name: str) -> bool:
        number, kind = smart_field(name) or (0, "")
        return name == PASSED or number in (raw if kind == "raw" else normalized)

    return needed
