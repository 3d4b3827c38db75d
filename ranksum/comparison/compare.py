"""Run `compare`, which gives every method the same drives, folds, horizon and false-alarm rate."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from itertools import product
from typing import Any, Literal, NamedTuple

from ranksum.calibration.recipe import Recipe, flag_of
from ranksum.calibration.selection import as_specs
from ranksum.calibration.target import Target, good_drives, notify_of_target_caveats
from ranksum.choices import (
    DEFAULT_FAR,
    DEFAULT_FOLDS,
    DEFAULT_HORIZON_DAYS,
    DEFAULT_PER,
    DEFAULT_REFERENCE_KIND,
    DEFAULT_SEED,
    ReferenceKind,
)
from ranksum.comparison.protocol import MethodRecord, run_fold, target_to_fit
from ranksum.comparison.results import Comparison, ProtocolKeys
from ranksum.comparison.significance import significance_by_method
from ranksum.comparison.splitting import Splitting, against_test_data, into_folds, with_columns_of
from ranksum.comparison.summary import method_result
from ranksum.core.arguments import whole_flag
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.errors import InputError, check_choice, listed
from ranksum.evaluation.outcomes import check_horizon
from ranksum.evaluation.scoring import is_snapshot
from ranksum.fleet.fleet import Fleet, check_fleet
from ranksum.fleet.summary import summarize
from ranksum.methods import catalogue
from ranksum.methods.method import Method, Setting
from ranksum.methods.own import wrap_own_method
from ranksum.methods.rank_sums import Ranking, RankSum
from ranksum.notices import notify, track

MethodFactories = dict[str, Callable[[Setting], Method]]
_SNAPSHOT = (
    "The good drives have too few readings to show growth, so every drive is judged on its last "
    "reading alone. That flatters detection, and shows no time in advance."
)


class _Runs(NamedTuple):
    repeats: list[dict[str, MethodRecord]]  # each has the methods that ran on every repeat
    skipped: dict[str, str]  # why each other method could not run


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
    literal: bool = False,
    thresholds: Mapping[int, int] | None = None,
    window: int = DEFAULT_WINDOW,
    reference_size: int = DEFAULT_REFERENCE,
    ignore_zeros: bool = True,
    reference: ReferenceKind = DEFAULT_REFERENCE_KIND,
    per: Literal["drive", "year"] = DEFAULT_PER,
    new_alarms: bool = False,
    horizon: float = DEFAULT_HORIZON_DAYS,
    folds: int = DEFAULT_FOLDS,
    seed: int = DEFAULT_SEED,
    repeats: int = 1,
    timings: bool = False,
) -> Comparison:
    """Measure what each method detects on unseen drives, at one target false-alarm rate.

    Args:
        fleet: The drives, from `read_fleet`.
        far: The target, in percent: 0.2 is 2 good drives in 1,000.
        methods: The built-in methods to run, as a list or between commas, or "all".
            `ranksum compare --help` names them and the default ones.
        own: Your own methods by name: scikit-learn classifiers, or objects with `fit(fleet)`
            and `score(fleet)`.
        test: Other drives to test on, in place of folds.
        train_until: A date, as "2018-05-16". Methods train up to it and are tested after it.
            The target is for the tested period.
        attributes: What the methods may watch, each as "NAME" or "NAME:TRANSFORM". By default,
            the error counters.
        without: The steps of the papers' methods to switch off.
        literal: Whether the learned methods keep to their papers' recipes, which detect less.
        thresholds: A vendor's threshold for each ATA attribute number, for "vendor".
        window: For the rank sums but "weighted": how many of a drive's latest samples are ranked.
        reference_size: For the rank sums: how many samples those are ranked against.
        ignore_zeros: For the paper's tests: whether zeros are dropped before ranking.
        reference: For "single", "ored" and "multivariate": "tail" or "paper", as in `calibrate`.
        per: What the rate is counted over: each good "drive", or each drive-"year".
        new_alarms: Whether the rate counts only good drives that newly pass the limit, per
            drive-year at risk.
        horizon: How many days before a failure a warning counts as detecting it.
        folds: How many folds the drives are dealt into.
        seed: Fixes every random draw.
        repeats: How many seeds to run, from `seed` up. Each method's figures are the first
            seed's, and its `spread` has their means over all.
        timings: Whether each method's result has its `seconds`, which differ from run to run.

    Raises:
        InputError: An argument is out of range, or no method can run on this data.
    """
    check_fleet(fleet)
    if test is not None:
        check_fleet(test, "test")
    check_horizon(horizon)
    fleet = fleet.thinned(fleet.interval)  # as a profile that was calibrated on it would
    if is_snapshot(fleet) or (test is not None and is_snapshot(test)):
        notify(_SNAPSHOT)
        fleet = _last_readings(fleet)
        test = None if test is None else _last_readings(test)
    folds = whole_flag(folds, "--folds", 2)
    repeats = whole_flag(repeats, "--repeats", 1)
    check_choice("per", per, ("drive", "year"))
    steps = catalogue.names_in(without, catalogue.STEPS, "--without")
    setting = Setting(
        Target(float(far), per, new_alarms=bool(new_alarms)).on(fleet),
        horizon=float(horizon),
        attributes=as_specs(attributes),
        seed=whole_flag(seed, "--seed", 0),
        without=frozenset(steps),
        literal=bool(literal),
        thresholds=dict(thresholds or {}),
        failures=int(fleet.failed.sum()) if train_until is None else None,
    )
    setting.target.check_enough(good_drives(fleet))
    ranking = Ranking(window, reference_size, bool(ignore_zeros), reference)
    factories = _method_factories(methods, own or {}, ranking)
    _check_ranking(ranking, factories, setting)
    if test is not None and not setting.attributes:
        fleet = with_columns_of(fleet, test)
    watched = list(dict(setting.watched(fleet)))
    fleet.diagnostics.refuse_problems_in(watched)
    if test is None:
        splitting = into_folds(fleet, folds, train_until)
    elif train_until is None:
        splitting = against_test_data(fleet, test, watched)
    else:
        raise InputError("--test and --train-until are two ways to split. Use one.")
    notify_of_target_caveats(fleet, setting.target)

    runs = _run_all(factories, splitting, range(setting.seed, setting.seed + repeats), setting)
    protocol: ProtocolKeys = {
        **splitting.keys,  # type: ignore[typeddict-item]
        "target_far_percent": setting.target.far,
        "per": setting.target.per,
        "horizon_days": setting.horizon,
        "seed": setting.seed,
        "repeats": repeats,
        "attributes": watched,
        "without": steps,
        "literal": setting.literal,
        "simulated": fleet.simulated or (test is not None and test.simulated),
        "data": summarize(fleet),
    }
    if new_alarms:
        protocol["new_alarms"] = True
    return _comparison(runs, protocol, setting, timings)


def _last_readings(fleet: Fleet) -> Fleet:
    """Keep each drive's last reading, so that a longer history cannot give a failed drive away."""
    return fleet.keep(fleet.time_left == 0)


def _comparison(runs: _Runs, protocol: ProtocolKeys, setting: Setting, timings: bool) -> Comparison:
    first = runs.repeats[0]
    at_equal_far = significance_by_method(runs.repeats, setting.target)
    results = [method_result(name, runs.repeats, at_equal_far.get(name), setting) for name in first]
    seconds = {result["name"]: result["seconds"] for result in results}
    if not timings:
        for result in results:
            del result["seconds"]
    for result in results:
        for note in result["findings"].get("notes", []):
            notify(f"{result['name']}: {note}")
    return Comparison(results, runs.skipped, protocol, first, seconds)


def _method_factories(
    methods: str | Iterable[str] | None, own: Mapping[str, Any], ranking: Ranking
) -> MethodFactories:
    given = catalogue.DEFAULT_METHODS if methods is None else methods
    names = catalogue.names_in(given, catalogue.METHODS, "--methods")
    taken = [name for name in own if name in catalogue.METHODS]
    if taken:
        raise InputError(f"{listed(taken)} is the name of a built-in method. Choose another.")
    if not names and not own:
        raise InputError("--methods names none. Use all, or names such as multivariate,threshold.")
    built_in: MethodFactories = {name: partial(_build, name, ranking) for name in names}
    return built_in | {name: partial(wrap_own_method, name, model) for name, model in own.items()}


def _build(name: str, ranking: Ranking, setting: Setting) -> Method:
    method = catalogue.build(name, setting)
    if isinstance(method, RankSum):
        method.rank_by(ranking)
    return method


def _check_ranking(ranking: Ranking, factories: MethodFactories, setting: Setting) -> None:
    """Refuse a choice that is out of range, or that none of the methods would follow."""
    Recipe(setting.target, **asdict(ranking))
    methods = [factories[name](setting) for name in factories if name in catalogue.RANK_SUMS]
    used = [method.ranking_used() for method in methods if isinstance(method, RankSum)]
    for choice, value in asdict(ranking).items():
        if value != getattr(Ranking, choice) and all(each.get(choice) is None for each in used):
            raise InputError(
                f"none of these methods takes {flag_of(choice)}. Leave it out, or add "
                "multivariate to --methods."
            )


def _run_all(
    factories: MethodFactories, splitting: Splitting, seeds: Sequence[int], setting: Setting
) -> _Runs:
    records = {seed: {name: MethodRecord() for name in factories} for seed in seeds}
    skipped: dict[str, str] = {}
    splits = [(seed, make_split) for seed in seeds for make_split in splitting.splits(seed)]
    first_name = next(iter(factories))
    for (seed, make_split), name in track(list(product(splits, factories)), "Comparing"):
        if name == first_name:
            split = make_split()
            fold_setting = replace(setting, seed=seed, target=target_to_fit(setting.target, split))
        if name in skipped:
            continue
        try:
            method = factories[name](fold_setting)
            fold = run_fold(method, split, setting)
        except InputError as error:
            skipped[name] = str(error)
        else:
            records[seed][name].add(method, fold, split)
    ran = [name for name in factories if name not in skipped]
    if not ran:
        reasons = " ".join(f"{name}: {reason}" for name, reason in skipped.items())
        raise InputError(f"no method can run on this data. {reasons}")
    return _Runs([{name: records[seed][name] for name in ran} for seed in seeds], skipped)
