"""The options of a calibration, checked against each other and against the method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import get_args

from ranksum.calibration.method_table import CALIBRATION_METHODS, CalibrationMethod
from ranksum.calibration.screening import learnable_columns
from ranksum.calibration.selection import columns_needed
from ranksum.calibration.target import Target
from ranksum.choices import (
    DEFAULT_CHANNELS,
    DEFAULT_HORIZON_DAYS,
    DEFAULT_LIMIT_SOURCE,
    DEFAULT_METHOD,
    DEFAULT_REFERENCE_KIND,
    DEFAULT_SEED,
    LimitSource,
    ReferenceKind,
)
from ranksum.core.arguments import check_pool, whole_flag
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.errors import InputError, check_choice
from ranksum.evaluation.outcomes import check_horizon

_LEAST = {"window": 1, "reference_size": 1, "seed": 0, "max_channels": 1}


@dataclass(frozen=True)
class Recipe:
    """The options of a calibration. Each field after `target` is a keyword of `calibrate`."""

    target: Target
    method: str = DEFAULT_METHOD
    reference: ReferenceKind = DEFAULT_REFERENCE_KIND
    attributes: Sequence[str] = ()
    window: int = DEFAULT_WINDOW
    reference_size: int = DEFAULT_REFERENCE
    ignore_zeros: bool = True
    limit_from: LimitSource = DEFAULT_LIMIT_SOURCE
    horizon: float = DEFAULT_HORIZON_DAYS
    seed: int = DEFAULT_SEED
    max_channels: int = DEFAULT_CHANNELS
    day_ahead: bool = False

    def __post_init__(self) -> None:
        check_choice("method", self.method, CALIBRATION_METHODS)
        check_choice("reference", self.reference, get_args(ReferenceKind))
        check_choice("limit_from", self.limit_from, get_args(LimitSource))
        check_horizon(self.horizon)
        for name, least in _LEAST.items():
            object.__setattr__(self, name, whole_flag(getattr(self, name), flag_of(name), least))
        try:
            check_pool(self.window, self.reference_size)
        except ValueError as error:
            raise InputError(str(error)) from None
        self._check_flags_fit_method()
        if self.day_ahead and self.horizon < 1:
            raise InputError("--day-ahead needs a --horizon of 1 day or more.")
        target = self.target
        if self.limit_from != "data" and (not target.far or target.confidence or target.new_alarms):
            raise InputError(
                f"--limit-from {self.limit_from} does not look at the drives, so it needs a "
                "--far above 0 and takes no --confidence or --new-alarms."
            )

    @property
    def traits(self) -> CalibrationMethod:
        """The method's row in the table of methods."""
        return CALIBRATION_METHODS[self.method]

    @property
    def columns(self) -> Callable[[str], bool]:
        """A test for the columns that must be read to follow this recipe."""
        if self.traits.ranks_by_rarity:
            return learnable_columns(self.attributes)
        return columns_needed(self.attributes)

    def as_rarity(self) -> "Recipe":
        """Return a recipe for the rarity method with the same target, attributes and sizes."""
        return Recipe(
            self.target,
            method="rarity",
            attributes=self.attributes,
            window=self.window,
            reference_size=self.reference_size,
            horizon=self.horizon,
            seed=self.seed,
        )

    def _check_flags_fit_method(self) -> None:
        if flag := self._first_given(self.traits.refused_options):
            raise InputError(
                f"--method {self.method} makes that choice itself, so leave out {flag}."
            )
        for name, other in CALIBRATION_METHODS.items():
            foreign = [
                each for each in other.extra_options if each not in self.traits.extra_options
            ]
            if flag := self._first_given(foreign):
                raise InputError(f"{flag} is only for --method {name}.")

    def _first_given(self, names: Sequence[str]) -> str | None:
        """Return the flag of the first of these fields that is not at its default."""
        for name in names:
            if getattr(self, name) != getattr(Recipe, name):
                return flag_of(name)
        return None


def flag_of(field: str) -> str:
    """Return the command-line flag that sets this field of a recipe."""
    return "--keep-zeros" if field == "ignore_zeros" else "--" + field.replace("_", "-")
