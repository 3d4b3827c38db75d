"""Choose the attributes that a detector watches, and the transform of each."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.references import burst_counts
from ranksum.choices import Transform
from ranksum.core.constants import TRANSFORMS
from ranksum.errors import InputError, listed, printable, quoted
from ranksum.evaluation.scoring import samples_of
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.notices import notify
from ranksum.smart.attributes import (
    PAPER_COUNTERS,
    TEMPERATURES,
    USUAL_COUNTERS,
    attribute_key,
    canonical,
    may_count_errors,
    smart_field,
)
from ranksum.smart.shortfall import NORMALIZED_MAX, Shortfall, as_shortfall, stored_attribute

# One attribute copies another if they agree on this share of the readings where either has a burst.
COPY_AGREEMENT = 0.9
# These are watched if the data has none of the usual counters' raw values.
USUAL_NORMALIZED = tuple(name.replace("_raw", "_normalized") for name in USUAL_COUNTERS)


class Watched(NamedTuple):
    attribute: str
    transform: Transform

    @property
    def spec(self) -> str:
        """The attribute and its transform as `NAME:TRANSFORM`, which `--attribute` takes."""
        return f"{self.attribute}:{self.transform}"


class FallsAndRises(NamedTuple):
    """The number of times that an attribute fell, and rose, from one reading to the next."""

    falls: int
    rises: int


class AttributeSpec(NamedTuple):
    name: str
    transform: Transform | None


def as_specs(attributes: Sequence[str] | None) -> tuple[str, ...]:
    """Convert the `attributes` keyword, which may be a single name, to a tuple."""
    return (attributes,) if isinstance(attributes, str) else tuple(attributes or ())


def split_attribute(spec: str | int) -> AttributeSpec:
    """Parse `NAME[:TRANSFORM]`. A name may itself hold a colon."""
    name, colon, transform = str(spec).rpartition(":")
    for known in TRANSFORMS:
        if colon and transform.strip().lower() == known:
            return AttributeSpec(name, known)
    return AttributeSpec(str(spec), None)


def columns_needed(specs: Sequence[str]) -> Callable[[str], bool]:
    """Return a test for the columns that `select_attributes` may choose from."""
    keys = {attribute_key(stored_attribute(split_attribute(spec).name)) for spec in specs}
    if keys:
        return lambda name: attribute_key(name) in keys
    return lambda name: may_count_errors(name) or name in USUAL_NORMALIZED


def select_attributes(fleet: Drives, specs: Sequence[str]) -> list[Watched]:
    """Return the attributes that `specs` names or, by default, the error counters."""
    if not specs:
        return without_copies(fleet, _error_counters(fleet))
    watched = []
    for spec in specs:
        name, transform = split_attribute(spec)
        stem, colon, suffix = name.rpartition(":")
        if colon and not fleet.has(name) and canonical(stem) in fleet.known_columns:
            raise InputError(
                f"--attribute {printable(spec)}: there is no transform {quoted(suffix)}. "
                f"Use {', '.join(TRANSFORMS)}."
            )
        name = fleet.resolve(name)
        is_normalized = name.endswith("_normalized") and smart_field(name) is not None
        if is_normalized and transform is None:
            name = _shortfall_of(fleet, name)
        elif is_normalized:
            notify(
                f"{name} falls as a drive worsens, and a rank sum warns of values that rise. "
                "Name it with no transform, and its fall is watched."
            )
        watched.append(Watched(name, transform or default_transform(fleet, name)))
    return list(dict.fromkeys(watched))


def default_transform(fleet: Drives, name: str) -> Transform:
    """Return `increment` for a counter, and `level` for a gauge or a count that keeps resetting."""
    if as_shortfall(name):
        return "increment"
    if field := smart_field(name):
        return "increment" if field.kind == "raw" and name not in TEMPERATURES else "level"
    falls, rises = falls_and_rises(fleet, name)
    return "level" if 2 * falls > rises else "increment"


def falls_and_rises(fleet: Drives, name: str) -> FallsAndRises:
    def count(part: Fleet) -> list[int]:
        steps = np.delete(np.diff(part.values(name)), part.starts[1:-1] - 1)
        return [int((steps < 0).sum()), int((steps > 0).sum())]

    return FallsAndRises(*np.sum(fleet.map(count), axis=0).tolist())


def nonzero_share(fleet: Drives, name: str, transform: Transform) -> float:
    """Return the share of readings whose sample is not zero."""
    return burst_counts(fleet, name, transform).total() / int(fleet.reading_counts.sum())


def _shortfall_of(fleet: Drives, normalized: str) -> str:
    """Return the name for how far a normalized value is below its usual value on good drives."""
    good = fleet if fleet.failed.all() else fleet.select(~fleet.failed)
    counts = burst_counts(good, normalized, "level")
    baseline = max(counts, key=lambda value: (counts[value], value), default=0)
    if baseline > NORMALIZED_MAX:
        raise InputError(
            f"{normalized} is usually {baseline:,}, and a normalized value is at most "
            f"{NORMALIZED_MAX}. If it is a count, watch it as --attribute {normalized}:increment."
        )
    return Shortfall(int(normalized.split("_")[1]), baseline).name


def _filled(fleet: Drives, names: Iterable[str]) -> list[str]:
    """Return the names that have any value. One model may lack what the others report."""
    return [name for name in names if fleet.has(name) and _drives_with(fleet, name).any()]


def _drives_with(fleet: Drives, name: str) -> NDArray[np.bool_]:
    return fleet.cached_per_drive(
        (name, "filled"), lambda part: part.peaks(part.columns[name].is_not_null().to_numpy())
    )


def _error_counters(fleet: Drives) -> list[Watched]:
    if usual := _filled(fleet, USUAL_COUNTERS):
        if set(usual) <= set(PAPER_COUNTERS):
            usual = _filled(fleet, PAPER_COUNTERS)
        return [Watched(name, "increment") for name in usual]
    normalized = _filled(fleet, USUAL_NORMALIZED)
    if normalized and not _filled(fleet, filter(may_count_errors, fleet.attributes)):
        notify("The data has no raw error counters, so the fall of normalized values is watched.")
        return [Watched(_shortfall_of(fleet, name), "increment") for name in normalized]
    return _named_like_counters(fleet)


def _named_like_counters(fleet: Drives) -> list[Watched]:
    named = _filled(fleet, filter(may_count_errors, fleet.attributes))
    found = {}
    for name in named:
        if fleet.dtypes[name].is_integer():
            transform = default_transform(fleet, name)
            found[Watched(name, transform)] = nonzero_share(fleet, name, transform)
    if not found:
        fleet.diagnostics.refuse_problems_in(fleet.diagnostics.empty_columns)
        raise InputError(
            f"the data has none of the usual error counters ({', '.join(USUAL_COUNTERS)}), nor a "
            f"column named like one. It has {listed(fleet.known_columns) or 'no attributes'}. "
            "Name those to watch with --attribute."
        )
    rare = [watched for watched, share in found.items() if 0 < share < 0.5] or list(found)
    notify(
        "The data has no SMART error counters, so columns named like them are watched. "
        "Choose others with --attribute."
    )
    if left_out := [name for name in named if name not in dict(rare)]:
        notify(f"Left out {listed(left_out)}: not counts of rare errors in this data.")
    return rare


def without_copies(fleet: Drives, watched: list[Watched]) -> list[Watched]:
    """Drop each attribute that copies an earlier one, so that no error is counted twice."""

    def overlaps(part: Fleet) -> NDArray[np.int64]:
        """Count, for each pair, the readings with the same burst in both and with one in either."""
        samples = [samples_of(part, *pair) for pair in watched]
        bursts = [np.flatnonzero(column > 0) for column in samples]
        found = np.zeros((2, len(watched), len(watched)), np.int64)
        for ours, theirs in combinations(range(len(watched)), 2):
            rows = bursts[ours]
            other = samples[theirs][rows]
            found[0, ours, theirs] = part.weights(rows[other == samples[ours][rows]]).sum()
            found[1, ours, theirs] = part.weights(np.r_[rows[other <= 0], bursts[theirs]]).sum()
        return found

    with_errors = fleet.narrowed(name for name, _ in watched)
    same, either = np.sum(with_errors.map(overlaps), axis=0)
    copies = (same > 0) & (same >= COPY_AGREEMENT * either)
    kept: list[int] = []
    for number, (name, _) in enumerate(watched):
        if originals := [watched[other][0] for other in kept if copies[other, number]]:
            notify(f"Left out {printable(name)}: it copies {printable(originals[0])}.")
        else:
            kept.append(number)
    return [watched[number] for number in kept]
