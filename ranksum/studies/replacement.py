"""The pipeline of Botezatu et al., under their protocol and on the fleet as it is."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from ranksum.core.arguments import whole_flag
from ranksum.durations import DAY
from ranksum.errors import InputError, printable
from ranksum.evaluation.rates import named_rate, tidy
from ranksum.evaluation.splits import deal_folds
from ranksum.extras import require
from ranksum.fleet.fleet import Fleet
from ranksum.methods.botezatu import GOOD_PER_FAILED, greedy_forest, representatives, smoothed
from ranksum.methods.history import Features, Matrix, compress
from ranksum.methods.tree_rules import tree_rules
from ranksum.notices import notify
from ranksum.progress import track
from ranksum.reading.assemble import matching_models
from ranksum.smart.attributes import USUAL_COUNTERS
from ranksum.studies.requirements import check_enough, measurements, studied, why_it_leaks
from ranksum.studies.shifts import permanent_leads

DAYS_AHEAD = (1, 3, 10, 30)
BASELINE = "tree, five attributes"
REWEIGHTED = "gbdt, weighted"
_SELECTED_SHARE = 0.01  # of the failed drives, which must show a shift

Mask = NDArray[np.bool_]


def _scaled(estimator: Any) -> Any:
    return make_pipeline(FunctionTransformer(compress), StandardScaler(), estimator)


_CLASSIFIERS: dict[str, Callable[[int], Any]] = {
    "rgf": lambda seed: greedy_forest(),
    "gbdt": lambda seed: GradientBoostingClassifier(random_state=seed),
    "forest": lambda seed: RandomForestClassifier(random_state=seed),
    "svm": lambda seed: _scaled(SVC(C=10)),
    "logistic": lambda seed: _scaled(LogisticRegression(max_iter=1000)),
    "tree": lambda seed: DecisionTreeClassifier(min_samples_leaf=5, random_state=seed),
}


@dataclass(frozen=True)
class _Shifts:
    """Each failed drive's confirmed shifts. They are found once, and each split uses its own."""

    fleet: Fleet
    leads: dict[str, dict[int, int]]

    def windows(self, training: Mask) -> dict[str, int]:
        """The attributes that are selected, each with its median lead in readings."""
        least = _SELECTED_SHARE * (training & self.fleet.failed).sum()
        found = {
            name: [lead for drive, lead in leads.items() if training[drive]]
            for name, leads in self.leads.items()
        }
        chosen = {
            name: round(float(np.median(leads)))
            for name, leads in found.items()
            if len(leads) > least
        }
        return chosen or dict.fromkeys(self.leads, 1)


def study_replacement(
    fleet: Fleet,
    *,
    splits: int = 20,
    model: str | None = None,
    transfer_to: str | None = None,
    seed: int = 0,
) -> dict[str, Any]:
    """The JSON of `ranksum study replacement`. Rates are medians over the splits."""
    check_enough(fleet, "replacement")
    splits, seed = whole_flag(splits, "--splits", 1), whole_flag(seed, "--seed", 0)
    require("studies", "the study of replacement", "rgf", "statsmodels")
    source, target = _models(fleet, model, transfer_to)
    names = [
        name
        for name in measurements(source)
        if source.raw[name].count() and not why_it_leaks(source, name)
    ]
    if target is not None:
        names = [name for name in names if target.raw[name].count()]
    if not names:
        raise InputError("the data has no attribute that does not give the label away.")
    failed = np.flatnonzero(source.failed)
    shifts = _Shifts(
        source,
        {
            name: permanent_leads(source, name, failed, seed)
            for name in track(names, "Finding changepoints")
        },
    )
    runs = [_split(shifts, seed + number) for number in track(range(splits), "Splitting")]
    windows = shifts.windows(np.ones(source.drive_count, bool))
    if not any(shifts.leads.values()):
        notify("No attribute has a permanent changepoint, so all are used, unsmoothed.")
    return {
        "selected": [
            {
                "name": name,
                "changepoint_percent": tidy(100 * len(shifts.leads[name]) / len(failed)),
                "window_days": tidy(width * source.interval / DAY),
            }
            for name, width in windows.items()
        ],
        "classifiers": [
            {"name": name}
            | {
                side: _spread([run["scores"][name][side] for run in runs])
                for side in ("downsampled", "fleet")
            }
            for name in runs[0]["scores"]
        ],
        "recall_ahead": [
            {"days": days, "recall_percent": tidy(np.median(found)) if found else None}
            for days in DAYS_AHEAD
            for found in [[run["ahead"][days] for run in runs if days in run["ahead"]]]
        ],
        "rules": runs[0]["rules"],
        "transfer": None
        if target is None
        else _transfer(source, target, smoothed(windows), splits, seed),
        "splits": splits,
        **studied(source),
    }


def _models(fleet: Fleet, model: str | None, transfer_to: str | None) -> tuple[Fleet, Fleet | None]:
    def of(name: str) -> Mask:
        drives = np.isin(fleet.models, np.array(matching_models(fleet.models, name), object))
        check_enough(fleet.select(drives), "replacement", printable(name))
        return drives

    if transfer_to is None:
        return fleet if model is None else fleet.select(of(model)), None
    target = of(transfer_to)
    others = fleet.select(fleet.failed & ~target).model_counts
    if model is None and not others:
        raise InputError("--transfer-to needs the failures of another model to learn from.")
    source = of(model or next(iter(others)))
    if (source & target).any():
        raise InputError("--transfer-to must be another model than --model.")
    return fleet.select(source), fleet.select(target)


def _downsampled(
    table: Matrix, failed: Mask, among: Mask, seed: int
) -> tuple[NDArray[np.int64], Matrix]:
    """The failed among these, representatives of the rest, and how many each stands for."""
    good, bad = np.flatnonzero(among & ~failed), np.flatnonzero(among & failed)
    kept, stands_for = representatives(table[good], round(GOOD_PER_FAILED * len(bad)), seed)
    return np.concatenate([good[kept], bad]), np.r_[stands_for, np.ones(len(bad))]


def _fitted(name: str, table: Matrix, failed: Mask, seed: int, **more: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return _CLASSIFIERS[name](seed).fit(table, failed.astype(int), **more)


def _split(shifts: _Shifts, seed: int) -> dict[str, Any]:
    fleet, failed = shifts.fleet, shifts.fleet.failed
    test, last = deal_folds(failed, 5, seed) == 0, fleet.starts[1:] - 1
    windows = shifts.windows(~test)
    features = smoothed(windows)
    table = features.at(fleet, last)
    (training, weights), (balanced, _) = (
        _downsampled(table, failed, among, seed) for among in (~test, test)
    )
    fits = {
        name: (_fitted(name, table[training], failed[training], seed), table)
        for name in _CLASSIFIERS
    }
    reweighted = _fitted("gbdt", table[training], failed[training], seed, sample_weight=weights)
    fits[REWEIGHTED] = (reweighted, table)
    if usual := [name for name in USUAL_COUNTERS if fleet.has(name)]:
        five = smoothed({name: windows.get(name, 1) for name in usual}).at(fleet, last)
        fits[BASELINE] = (_fitted("tree", five[training], failed[training], seed), five)
    scores = {}
    for name, (estimator, columns) in fits.items():
        said = estimator.predict(columns) > 0
        scores[name] = {
            "downsampled": _scores(said[balanced], failed[balanced]),
            "fleet": _scores(said[test], failed[test]),
        }
    ahead = {}
    for days in DAYS_AHEAD:
        early = np.flatnonzero(fleet.per_reading(test & failed) & (fleet.time_left >= days * DAY))
        if len(rows := early[np.diff(fleet.drives_of(early), append=-1) != 0]):
            said = fits["rgf"][0].predict(features.at(fleet, rows)) > 0
            ahead[days] = 100 * float(said.mean())
    # Weighted, or the failures with no sign would make a rule of having no errors.
    tree = DecisionTreeClassifier(max_depth=3, min_samples_leaf=5, random_state=seed).fit(
        table[training], failed[training], weights
    )
    rules, leaves = (
        tree_rules(tree, features.names, table[training], failed[training], weights),
        tree.apply(table),
    )
    for rule in rules:
        caught = failed[test & (leaves == rule["leaf"])]
        rule |= {"held_out_drives": len(caught)} | named_rate(
            "held_out_confidence", int(caught.sum()), len(caught)
        )
    return {"scores": scores, "ahead": ahead, "rules": rules}


def _scores(said: Mask, failed: Mask) -> dict[str, float]:
    hits = int((said & failed).sum())
    return {
        "precision": 100 * hits / max(1, int(said.sum())),
        "recall": 100 * hits / int(failed.sum()),
        "f": 200 * hits / int(said.sum() + failed.sum()),
        "far": 100 * float(said[~failed].mean()),
    }


def _spread(scores: list[dict[str, float]]) -> dict[str, float]:
    medians = {
        f"{key}_percent": tidy(float(np.median([score[key] for score in scores])))
        for key in scores[0]
    }
    return medians | {"f_deviation": tidy(float(np.std([score["f"] for score in scores])))}


def _transfer(
    source: Fleet, target: Fleet, features: Features, repeats: int, seed: int
) -> dict[str, Any]:
    """Algorithm 3. The target's labels are used only to measure."""
    ours, theirs = (features.at(fleet, fleet.starts[1:] - 1) for fleet in (source, target))
    judge = _fitted(
        "logistic", np.r_[ours, theirs], np.arange(len(ours) + len(theirs)) >= len(ours), seed
    )
    likeness = judge.predict_proba(ours)[:, 1] + 1e-12
    runs: dict[str, list[Mask]] = {"without": [], "with": []}
    for number in track(range(seed, seed + repeats), "Transferring"):
        rng = np.random.default_rng(number)
        fates = (np.flatnonzero(source.failed), np.flatnonzero(~source.failed))
        alike = np.concatenate(
            [rng.choice(d, len(d), p=likeness[d] / likeness[d].sum()) for d in fates]
        )
        for way, drives in (("without", np.arange(len(ours))), ("with", alike)):
            table, failed = ours[drives], source.failed[drives]
            kept, _ = _downsampled(table, failed, np.ones(len(drives), bool), number)
            runs[way].append(_fitted("rgf", table[kept], failed[kept], number).predict(theirs) > 0)
    result: dict[str, Any] = {
        "from": next(iter(source.model_counts)),
        "to": next(iter(target.model_counts)),
        "failed_drives": int(target.failed.sum()),
    }
    for way, answers in runs.items():
        said = sorted(answers, key=lambda said: _scores(said, target.failed)["f"])[
            len(answers) // 2
        ]
        hits, alarms = int((said & target.failed).sum()), int((said & ~target.failed).sum())
        result[way] = (
            named_rate("precision", hits, hits + alarms)
            | named_rate("recall", hits, int(target.failed.sum()))
            | named_rate("far", alarms, int((~target.failed).sum()))
            | {"f_percent": tidy(_scores(said, target.failed)["f"])}
        )
    return result
