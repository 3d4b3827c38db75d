"""Learn from one drive model's failures to predict another's (Botezatu et al., Algorithm 3)."""

from typing import TypedDict

import numpy as np

from ranksum.evaluation.rates import share_of, tidy
from ranksum.methods.botezatu import downsampled
from ranksum.methods.history import Features, History, Mask, Matrix, Rows
from ranksum.notices import track
from ranksum.studies.holdout import fitted, flagged_by, matched_rows, scores_of


class TransferScores(TypedDict):
    """The rates of the run with the median F score."""

    precision_percent: float | None
    precision_interval: list[float] | None
    recall_percent: float | None
    recall_interval: list[float] | None
    far_percent: float | None
    far_interval: list[float] | None
    f_percent: float


# The class syntax cannot be used here, since two of the keys are Python keywords.
Transfer = TypedDict(
    "Transfer",
    {
        "from": str,
        "to": str,
        "failed_drives": int,
        "without": TransferScores,
        "with": TransferScores,
    },
)


def measure_transfer(
    source: History, target: History, features: Features, repeats: int, seed: int
) -> Transfer:
    """Train on `source` and test on `target`, whose labels are used only to measure."""
    source_table = _matched_table(source, features, seed)
    target_table = _matched_table(target, features, seed)
    failed = source.fleet.failed
    # The last readings are used, since the matched ones depend on the target's labels.
    similarity = _similarity(
        features.at(source, source.last_rows), features.at(target, target.last_rows), seed
    )
    plain_runs = []
    resampled_runs = []
    for run_seed in track(range(seed, seed + repeats), "Transferring"):
        plain_runs.append(_flagged_after_training(source_table, failed, target_table, run_seed))
        alike = _resampled(failed, similarity, run_seed)
        resampled_runs.append(
            _flagged_after_training(source_table[alike], failed[alike], target_table, run_seed)
        )
    return {
        "from": next(iter(source.fleet.model_counts)),
        "to": next(iter(target.fleet.model_counts)),
        "failed_drives": int(target.fleet.failed.sum()),
        "without": _median_run(plain_runs, target.fleet.failed),
        "with": _median_run(resampled_runs, target.fleet.failed),
    }


def _matched_table(history: History, features: Features, seed: int) -> Matrix:
    every_drive = np.ones(history.fleet.drive_count, bool)
    return features.at(history, matched_rows(history.fleet, every_drive, seed))


def _similarity(source_table: Matrix, target_table: Matrix, seed: int) -> Matrix:
    """Return the probability that each source drive is taken for a target drive, never 0."""
    both = np.concatenate([source_table, target_table])
    is_target = np.arange(len(both)) >= len(source_table)
    judge = fitted("logistic", both, is_target, seed)
    chances: Matrix = judge.predict_proba(source_table)[:, 1]
    return chances + 1e-12


def _resampled(failed: Mask, similarity: Matrix, seed: int) -> Rows:
    """Resample the failed and the good drives, each in proportion to its similarity."""
    rng = np.random.default_rng(seed)
    drawn = []
    for drives in (np.flatnonzero(failed), np.flatnonzero(~failed)):
        chances = similarity[drives] / similarity[drives].sum()
        drawn.append(rng.choice(drives, len(drives), p=chances))
    return np.concatenate(drawn)


def _flagged_after_training(
    source_table: Matrix, failed: Mask, target_table: Matrix, seed: int
) -> Mask:
    kept = downsampled(source_table, failed, np.ones_like(failed), seed).rows
    return flagged_by(fitted("rgf", source_table[kept], failed[kept], seed), target_table)


def _median_run(runs: list[Mask], failed: Mask) -> TransferScores:
    by_f = sorted(runs, key=lambda run: scores_of(run, failed).f)
    flagged = by_f[len(runs) // 2]
    precision = share_of(failed[flagged])
    recall = share_of(flagged[failed])
    far = share_of(flagged[~failed])
    return {
        "precision_percent": precision.percent,
        "precision_interval": precision.bounds,
        "recall_percent": recall.percent,
        "recall_interval": recall.bounds,
        "far_percent": far.percent,
        "far_interval": far.bounds,
        "f_percent": tidy(scores_of(flagged, failed).f),
    }
