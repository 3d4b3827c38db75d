"""`compare`: every method on the same drives, folds, horizon and false-alarm rate."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any, Literal

from ranksum.calibration.selection import as_specs
from ranksum.calibration.target import Target, good_drives, notify_of_doubts
from ranksum.choices import (
    DEFAULT_FAR,
    DEFAULT_FOLDS,
    DEFAULT_HORIZON_DAYS,
    DEFAULT_PER,
    DEFAULT_SEED,
)
from ranksum.comparison.protocol import run_fold
from ranksum.comparison.record import MethodRecord
from ranksum.comparison.results import Comparison, ProtocolKeys
from ranksum.comparison.splitting import Splitting, against_test_data, into_folds, with_columns_of
from ranksum.comparison.summary import method_result
from ranksum.core.arguments import whole_flag
from ranksum.errors import InputError, check_choice, listed
from ranksum.evaluation.outcomes import check_horizon
from ranksum.fleet.drives import check_fleet
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import summarize
from ranksum.methods import catalogue
from ranksum.methods.method import Method, Setting
from ranksum.methods.own import adopt
from ranksum.notices import notify
from ranksum.progress import track

BASELINE = "threshold"

Makers = dict[str, Callable[[], Method]]


@dataclass
class _Runs:
    records: dict[str, MethodRecord]
    skipped: dict[str, str] = field(default_factory=dict)  # why each other method could not run


def compare(
    fleet: Fleet,
    far: float = DEFAULT_FAR,
    *,
    methods: str | Iterable[str] | None = None,
    own: Mapping[str, Any] | None = None,
    test: Fleet | None = None,
    train_until: str | None = None,
    attributes: Sequence[str] | None = None,
    without: str | Iterable[str] = (),
    thresholds: Mapping[int, int] | None = None,
    per: Literal["drive", "year"] = DEFAULT_PER,
    horizon: float = DEFAULT_HORIZON_DAYS,
    folds: int = DEFAULT_FOLDS,
    seed: int = DEFAULT_SEED,
    timings: bool = False,
) -> Comparison:
    """What each method detects on drives that it has not seen, at one target false-alarm rate.

    Args:
        fleet: The drives, from `read_fleet`.
        far: The target, in percent: 0.2 is 2 good drives in 1,000.
        methods: The built-in methods to run, as a list or between commas, or "all".
            `ranksum compare --help` names them and the default ones.
        own: Your own methods by name: scikit-learn classifiers, or objects with `fit(fleet)`
            and `score(fleet)`.
        test: Other drives to test on, in place of folds.
        train_until: A date, as "2018-05-16". Methods train up to it and are tested after it.
        attributes: What the methods may watch, each as "NAME" or "NAME:TRANSFORM". By default,
            the error counters.
        without: The steps of the papers' methods to switch off.
        thresholds: A vendor's threshold for each ATA attribute number, for "vendor".
        per: What the rate is counted over: each good "drive", or each drive-"year".
        horizon: How many days before a failure a warning counts as detecting it.
        folds: How many folds the drives are dealt into.
        seed: Fixes every random draw.
        timings: Whether each method's result has its `seconds`, which differ from run to run.

    Raises:
        InputError: An argument is out of range, or no method can run on this data.
    """
    check_fleet(fleet)
    if test is not None:
        check_fleet(test, "test")
    check_horizon(horizon)
    folds = whole_flag(folds, "--folds", 2)
    check_choice("per", per, ("drive", "year"))
    steps = catalogue.names_in(without, catalogue.STEPS, "--without")
    setting = Setting(
        Target(float(far), per),
        horizon=float(horizon),
        attributes=as_specs(attributes),
        seed=whole_flag(seed, "--seed", 0),
        without=frozenset(steps),
        thresholds=dict(thresholds or {}),
        failures=int(fleet.failed.sum()) if train_until is None else None,
    )
    setting.target.check_enough(good_drives(fleet))
    makers = _makers(methods, own or {}, setting)
    if test is not None and not setting.attributes:
        fleet = with_columns_of(fleet, test)
    watched = list(dict(setting.watched(fleet)))
    if test is None:
        splitting = into_folds(fleet, folds, setting.seed, train_until)
    elif train_until is None:
        splitting = against_test_data(fleet, test, watched, setting.seed)
    else:
        raise InputError("--test and --train-until are two ways to split. Use one.")
    notify_of_doubts(fleet, setting.target)

    runs = _run(makers, splitting, setting)
    protocol: ProtocolKeys = {
        **splitting.keys,
        "target_far_percent": setting.target.far,
        "per": per,
        "horizon_days": setting.horizon,
        "seed": setting.seed,
        "attributes": watched,
        "without": steps,
        "simulated": fleet.simulated or (test is not None and test.simulated),
        "data": summarize(fleet),
    }
    results = []
    for name, record in runs.records.items():
        rival = None if name == BASELINE else runs.records.get(BASELINE)
        results.append(method_result(name, record, rival, setting, timings))
    return Comparison(results, runs.skipped, protocol, runs.records)


def _makers(
    methods: str | Iterable[str] | None, own: Mapping[str, Any], setting: Setting
) -> Makers:
    given = catalogue.DEFAULT_METHODS if methods is None else methods
    names = catalogue.names_in(given, catalogue.METHODS, "--methods")
    taken = [name for name in own if name in catalogue.METHODS]
    if taken:
        raise InputError(f"{listed(taken)} is the name of a built-in method. Choose another.")
    if not names and not own:
        raise InputError("--methods names none. Use all, or names such as multivariate,threshold.")
    built_in: Makers = {name: partial(catalogue.build, name, setting) for name in names}
    return built_in | {name: partial(adopt, name, model, setting) for name, model in own.items()}


def _run(makers: Makers, splitting: Splitting, setting: Setting) -> _Runs:
    runs = _Runs({name: MethodRecord() for name in makers})
    first_name = next(iter(makers))
    for make_split, name in track(list(product(splitting.splits, makers)), "Comparing"):
        if name == first_name:
            split = make_split()
        if name in runs.skipped:
            continue
        try:
            method = makers[name]()
            fold = run_fold(method, split, setting)
        except InputError as error:
            runs.skipped[name] = str(error)
            del runs.records[name]
        else:
            runs.records[name].add(method, fold, split)
    if not runs.records:
        reasons = " ".join(f"{name}: {reason}" for name, reason in runs.skipped.items())
        raise InputError(f"no method can run on this data. {reasons}")
    for name, record in runs.records.items():
        for note in record.findings.get("notes", []):
            notify(f"{name}: {note}")
    return runs
