"""`check`: what an operator should make of each drive, as of its own last reading."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from ranksum.durations import DAY, format_duration
from ranksum.evaluation.evaluate import with_blanks
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.fleet.drives import Drives
from ranksum.fleet.fleet import READING_BITS, Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import UNDATED
from ranksum.verdicts.findings import (
    NOTED_COUNTERS,
    counter_findings,
    drive_kind,
    limit_findings,
    own_findings,
    too_new,
    unjudged,
    withdrawn_verdicts,
)

STATUSES = ("failing", "warning", "unknown", "ok")
Verdict = dict[str, Any]
_SORT_KEYS: dict[str, Any] = {
    "status": pl.Enum(STATUSES),
    "gone": pl.Boolean,
    "statistic": pl.Int64,
    "reasons": pl.Int32,
    "serial": pl.String,
    "model": pl.String,
}


@dataclass(frozen=True)
class Verdicts:
    """Worst first. Each is kept as JSON, in which millions fit where dicts would not."""

    packed: Sequence[pl.Series] = ()  # for each part of the fleet
    order: pl.DataFrame = field(default_factory=pl.DataFrame)  # `status`, `part` and `place`

    def __len__(self) -> int:
        return self.order.height

    def __iter__(self) -> Iterator[Verdict]:
        for _, part, place in self.order.iter_rows():
            yield json.loads(self.packed[part][place])

    @property
    def counts(self) -> Counter[str]:
        return Counter(dict(self.order["status"].value_counts().rows()) if self else {})


def check_drives(drives: Drives, profile: Profile, horizon_days: float) -> Verdicts:
    newest = drives.span[1]
    parts = drives.map(lambda part: _packed(_verdicts(part, profile, horizon_days * DAY, newest)))
    keys = pl.concat(
        part.drop("json").with_row_index("place").with_columns(part=number)
        for number, part in enumerate(parts)
    )
    order = keys.sort(list(_SORT_KEYS)).select("status", "part", "place")
    return Verdicts([part["json"] for part in parts], order)


def _packed(verdicts: Iterable[Verdict]) -> pl.DataFrame:
    rows = [
        (
            v["status"],
            not v["in_service"],
            -(v["statistic"] or 0),
            -len(v["reasons"]),
            v["serial"],
            v["model"],
            json.dumps(v, separators=(",", ":")),
        )
        for v in verdicts
    ]
    return pl.DataFrame(rows, _SORT_KEYS | {"json": pl.String}, orient="row")


def _verdicts(fleet: Fleet, profile: Profile, horizon: float, newest: int) -> Iterator[Verdict]:
    latest = _latest_values(fleet)
    history = _scorable(fleet, profile).thinned(profile.interval)
    scores, over = statistic(profile.channels, history), exceeded(profile, history)
    watched = np.any([history.readings(name) >= 0 for name in profile.attributes], axis=0)
    counts = np.add.reduceat(watched, history.starts[:-1], dtype=np.int64)
    needed = 1 + any(channel.transform != "level" for channel in profile.channels)
    grown = {name: _growth(fleet, name, horizon) for name in NOTED_COUNTERS if fleet.has(name)}
    calibrated_on = profile.calibration.get("data", {}).get("models", {})
    withdrawn = withdrawn_verdicts(fleet)
    for drive, values in enumerate(latest):
        model, end = fleet.models[drive], int(fleet.time[fleet.starts[drive + 1] - 1])
        rows = slice(*history.starts[drive : drive + 2])
        kind = drive_kind(model, values)
        judged = bool(counts[drive]) and (kind != "ssd" or model in calibrated_on)
        undated = values.pop(UNDATED, None) is not None and not _has_dates(fleet, drive)
        findings = list(own_findings(model, values))
        if drive in withdrawn and all(status != "failing" for status, _, _ in findings):
            findings.append(withdrawn[drive])
        if judged and over[rows].any():
            findings += limit_findings(
                profile, history, drive, scores[rows], over[rows], horizon, undated
            )
        if judged and counts[drive] < needed:
            findings.append(too_new(profile, int(fleet.lengths[drive])))
        warned = any(status == "warning" for status, _, _ in findings)
        findings += counter_findings(
            values,
            {n: g[drive] for n, g in grown.items()},
            warned,
            horizon,
            int(fleet.lengths[drive]),
        )
        if not judged:
            findings.append(unjudged(kind, values, int(fleet.lengths[drive]), profile))
        stale = not undated and newest - end > max(horizon, 7 * DAY)
        if fleet.failed[drive]:
            findings.append(("ok", "the data marks it as failed at its last reading", None))
        elif stale:
            findings.append(
                (
                    "ok",
                    f"it has no reading in the data's last {format_duration(newest - end)}",
                    None,
                )
            )
        findings.sort(key=lambda finding: STATUSES.index(finding[0]))
        status, _, since = findings[0] if findings else ("ok", "", None)
        if status == "failing":
            findings = [finding for finding in findings if finding[0] != "unknown"]
        yield (
            {
                "serial": fleet.serials[drive],
                "model": model,
                "source": None if fleet.sources is None else fleet.sources[drive],
                "status": status,
                "reasons": [reason for _, reason, _ in findings],
                "since": None if since is None or undated else fleet.format_time(since),
                "last_reading": None if undated else fleet.format_time(end),
                "last_reading_seconds": None if undated or not fleet.dated else end,
                "in_service": not (stale or fleet.failed[drive]),
                "kind": kind,
                "calibrated": judged,
                "statistic": int(scores[rows][-1]) if judged else None,
                "readings": values,
            }
        )


def _latest_values(fleet: Fleet) -> list[dict[str, Any]]:
    """Each drive's last value of each attribute that it has, decoded."""
    latest: list[dict[str, Any]] = [{} for _ in fleet.serials]
    ends = np.zeros(len(fleet.time), bool)
    ends[fleet.starts[1:] - 1] = True
    last = fleet.keep(ends)
    for name in fleet.attributes:
        known = fleet if last.raw[name].null_count() else last
        column = known.values(name)
        rows = known.peaks(np.where(np.isnan(column), -1, np.arange(len(column))))
        drives = np.flatnonzero(rows >= 0)
        for drive, value in zip(drives.tolist(), column[rows[drives]].tolist(), strict=True):
            latest[drive][name] = int(value) if value.is_integer() else value
    return latest


def _has_dates(fleet: Fleet, drive: int) -> bool:
    return fleet.raw[UNDATED][int(fleet.starts[drive + 1]) - 1] is None


def _scorable(fleet: Fleet, profile: Profile) -> Fleet:
    """The profile's attributes. A value that is no count is missing, and spoils no other drive."""
    columns = {}
    for name in filter(fleet.has, profile.attributes):
        values = fleet.values(name)
        sound = (values >= 0) & (values < 2**READING_BITS) & (values == np.floor(values))
        columns[fleet.resolve(name)] = fleet.raw[fleet.resolve(name)].set(pl.Series(~sound), None)
    return with_blanks(replace(fleet, raw=pl.DataFrame(columns)), profile.attributes)


def _growth(fleet: Fleet, name: str, horizon: float) -> list[tuple[int, int]]:
    """For each drive, how much a counter grew within the horizon, and when it first did."""
    values = fleet.values(name)
    rows = np.flatnonzero(np.abs(values) < 2**64)
    rises = np.flatnonzero(np.diff(values[rows]) > 0)
    before, after = rows[rises], rows[rises + 1]
    drives = fleet.drives_of(after)
    recent = (before >= fleet.starts[drives]) & (
        fleet.time[fleet.starts[drives + 1] - 1] - fleet.time[after] <= horizon
    )
    totals = np.bincount(
        drives[recent], (values[after] - values[before])[recent], fleet.drive_count
    )
    first = np.zeros(fleet.drive_count, np.int64)
    first[drives[recent][::-1]] = fleet.time[after][recent][::-1]
    return list(zip(map(int, totals), first.tolist(), strict=True))
