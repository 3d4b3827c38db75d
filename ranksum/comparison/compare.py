"""`compare`: every method on the same drives, folds, horizon and false-alarm rate."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ranksum.calibration.calibrate import good_drives, notify_of_doubts
from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_FOLDS, DEFAULT_HORIZON_DAYS
from ranksum.comparison.protocol import run_trial
from ranksum.comparison.record import Record, against, timeline
from ranksum.core.arguments import whole_flag
from ranksum.errors import InputError, check_choice, listed
from ranksum.evaluation.evaluate import needs_thinning
from ranksum.evaluation.outcomes import check_horizon
from ranksum.evaluation.splits import Split, by_drive
from ranksum.fleet.drives import check_fleet
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import summarize
from ranksum.methods import catalogue
from ranksum.methods.method import Method, Setting
from ranksum.methods.own import adopt
from ranksum.notices import notify
from ranksum.progress import track
from ranksum.reading.tables.times import end_of

BASELINE = "threshold"


@dataclass(frozen=True)
class Comparison:
    """`methods` has the JSON of each method that ran, and `skipped` the reason for each other."""

    methods: list[dict[str, Any]]
    skipped: dict[str, str]
    protocol: dict[str, Any]
    records: dict[str, Record] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        skipped = [{"name": name, "reason": reason} for name, reason in self.skipped.items()]
        return {"methods": self.methods, "skipped": skipped, **self.protocol}


def compare(
    fleet: Fleet,
    far: float = 0.2,
    *,
    methods: str | Iterable[str] | None = None,
    own: Mapping[str, Any] | None = None,
    test: Fleet | None = None,
    train_until: str | None = None,
    attributes: Sequence[str] | None = None,
    without: str | Iterable[str] = (),
    thresholds: Mapping[int, int] | None = None,
    per: str = "drive",
    horizon: float = DEFAULT_HORIZON_DAYS,
    folds: int = DEFAULT_FOLDS,
    seed: int = 0,
    timings: bool = False,
) -> Comparison:
    """What each method detects on drives that it has not seen, at a target FAR of `far` percent.

    `own` maps names to scikit-learn classifiers, or to objects with `fit(fleet)` and
    `score(fleet)`. Every other keyword is the flag of `ranksum compare`. Raises InputError.
    """
    check_fleet(fleet)
    if test is not None:
        check_fleet(test, "test")
    check_horizon(horizon)
    folds, seed = whole_flag(folds, "--folds", 2), whole_flag(seed, "--seed", 0)
    check_choice("per", per, ("drive", "year"))
    target = Target(float(far), per)
    target.check_enough(good_drives(fleet))
    specs = (attributes,) if isinstance(attributes, str) else tuple(attributes or ())
    steps = catalogue.names_in(without, catalogue.STEPS, "--without")
    setting = Setting(target, float(horizon), specs, seed, frozenset(steps), dict(thresholds or {}))
    if train_until is None:
        setting = replace(setting, failures=int(fleet.failed.sum()))
    makers = _makers(methods, own or {}, setting)
    if test is not None and not specs:
        fleet = _with_columns_of(fleet, test)
    watched = setting.watched(fleet)
    splits, protocol = _splits(fleet, test, train_until, folds, seed, list(dict(watched)))
    notify_of_doubts(fleet, target)

    records, skipped = _run(makers, splits, setting)
    if not records:
        reasons = " ".join(f"{name}: {reason}" for name, reason in skipped.items())
        raise InputError(f"no method can run on this data. {reasons}")
    rows = []
    for name, record in records.items():
        rival = records.get(BASELINE) if name != BASELINE else None
        row = {"name": name, **record.summary(setting), "against_threshold": against(record, rival)}
        rows.append(row | ({"seconds": round(record.seconds, 2)} if timings else {}))
    protocol |= {
        "target_far_percent": target.far,
        "per": per,
        "horizon_days": setting.horizon,
        "seed": seed,
        "attributes": list(dict(watched)),
        "without": steps,
        "simulated": fleet.simulated or (test is not None and test.simulated),
        "data": summarize(fleet),
    }
    return Comparison(rows, skipped, protocol, records)


def _makers(
    methods: str | Iterable[str] | None, own: Mapping[str, Any], setting: Setting
) -> dict[str, Callable[[], Method]]:
    given = catalogue.DEFAULT_METHODS if methods is None else methods
    names = catalogue.names_in(given, catalogue.METHODS, "--methods")
    if taken := [name for name in own if name in catalogue.METHODS]:
        raise InputError(f"{listed(taken)} is the name of a built-in method. Choose another.")
    if not names and not own:
        raise InputError("--methods names none. Use all, or names such as multivariate,threshold.")
    makers: dict[str, Callable[[], Method]] = {
        n: partial(catalogue.build, n, setting) for n in names
    }
    return makers | {name: partial(adopt, name, model, setting) for name, model in own.items()}


def _splits(
    fleet: Fleet,
    test: Fleet | None,
    train_until: str | None,
    folds: int,
    seed: int,
    watched: list[str],
) -> tuple[list[Callable[[], Split]], dict[str, Any]]:
    if test is not None:
        if train_until is not None:
            raise InputError("--test and --train-until are two ways to split. Use one.")
        other = _other_drives(fleet, test, watched)
        return [lambda: Split(fleet, other, seed)], {"split": "test", "test_data": summarize(other)}
    if folds > (~fleet.failed).sum():
        raise InputError(f"--folds is {folds}; use from 2 up to the number of good drives.")
    if train_until is None:
        return by_drive(fleet, folds, seed), {"split": "drives", "folds": folds}
    cutoff = end_of(str(train_until), "--train-until", fleet.dated)
    protocol = {"split": "time", "folds": folds, "train_until": fleet.format_time(cutoff)}
    return by_drive(fleet, folds, seed, cutoff), protocol


def _with_columns_of(fleet: Fleet, test: Fleet) -> Fleet:
    absent = [name for name in fleet.attributes if not test.has(name)]
    if not absent or absent == fleet.attributes:
        return fleet
    notify(f"The test data has no {listed(absent)}, so no method uses them.")
    return replace(fleet, raw=fleet.raw.drop(absent))


def _other_drives(fleet: Fleet, test: Fleet, watched: list[str]) -> Fleet:
    if absent := [name for name in watched if not test.has(name)]:
        raise InputError(
            f"the test data has no {listed(absent)}. Name attributes that both have with "
            "--attribute."
        )
    trained = set(fleet.serials)
    shared = np.array([serial in trained for serial in test.serials])
    if shared.all():
        raise InputError(
            "every test drive is also a training drive. To test on the same fleet's future, give "
            "all the data together with --train-until."
        )
    if shared.any():
        notify(f"{shared.sum():,} test drives are also training drives, and are left out.")
    other = test.select(~shared)
    return other.thinned(fleet.interval) if needs_thinning(other, fleet.interval) else other


def _run(
    makers: dict[str, Callable[[], Method]], splits: list[Callable[[], Split]], setting: Setting
) -> tuple[dict[str, Record], dict[str, str]]:
    records = {name: Record() for name in makers}
    skipped = {}
    split = None
    for number, name in track([(n, m) for n in range(len(splits)) for m in makers], "Comparing"):
        if split is None or name == next(iter(makers)):
            split = splits[number]()
        if name in skipped:
            continue
        try:
            method = makers[name]()
            trial = run_trial(method, split, setting)
        except InputError as error:
            skipped[name] = str(error)
            del records[name]
            continue
        records[name].add(method, trial)
        if records[name].timeline is None:
            records[name].timeline = timeline(method, trial, split, setting)
    return records, skipped
