"""A calibration or an evaluation, laid out for the terminal."""

from collections.abc import Sequence
from typing import Any

from rich.console import RenderableType

from ranksum.durations import DAY, format_duration
from ranksum.errors import listed
from ranksum.fleet.summary import FleetSummary
from ranksum.profiles.profile import Profile
from ranksum.report.fleet import data_rows
from ranksum.report.terminal import facts, percent, rate, table, text

_PER = {"drive": "per drive", "year": "per drive-year", "window": "per window"}
_SOURCES = {"data": "set on the data", "gaussian": "Gaussian", "exact": "exact permutation"}


def calibration(profile: Profile) -> list[RenderableType]:
    record = profile.calibration
    target = f"{record['target_far_percent']:g}% {_PER[record['per']]}"
    rows = [
        *data_rows(record["data"]),
        ("Detector", f"{record['method']} rank sum, {record['reference']} reference"),
        *(("", line) for line in _channel_lines(profile)),
        ("Limit", f"{_limit_text(profile)}, for a FAR of {target}"),
    ]
    if record["limit_from"] != "data":
        rows.append(("", f"{_SOURCES[record['limit_from']]}: from theory, not from these drives"))
    if record["confidence_percent"]:
        bound = percent(record["far_upper_bound_percent"])
        rows.append(
            ("", f"at {record['confidence_percent']:g}% confidence the FAR is under {bound}")
        )
    own = "set the limit" if record["limit_from"] == "data" else "gave the reference"
    results = {f"On the drives that\n{own}": record["in_sample"]}
    if record["cross_validated"]:
        results[f"Cross-validated,\n{record['folds']} folds by drive"] = record["cross_validated"]
    blocks = [facts(rows), *figures(results)]
    if record["channel_curve"]:
        blocks.append(_channel_curve(record["channel_curve"]))
    if record["other_limits"]:
        blocks.append(_other_limits(record["other_limits"]))
    return blocks


def evaluation(
    profile: Profile, summary: FleetSummary, result: dict[str, Any], own_drives: bool
) -> list[RenderableType]:
    rows = [*data_rows(summary), ("Limit", _limit_text(profile))]
    if "target_far_percent" in profile.calibration:
        simulated = profile.calibration.get("data", {}).get("simulated")
        target = f"{profile.calibration['target_far_percent']:g}% {_PER[result['per']]}"
        rows.append(
            ("", f"calibrated for a FAR of {target}{' on SIMULATED drives' * bool(simulated)}")
        )
    title = "On the drives that\nset the limit" if own_drives else "On these drives"
    return [facts(rows), *figures({title: result})]


def figures(results: dict[str, dict[str, Any]]) -> list[RenderableType]:
    """One column for each evaluation of the same drives."""
    columns = list(results.values())
    first = columns[0]
    rows: list[Sequence[object]] = []

    def add(label: str, cells: Sequence[str], style: str = "") -> None:
        rows.append([text(cell, style) for cell in (label, *cells)])

    notes = ["In brackets: exact 95% intervals."]
    if first["good_drives"]:
        period = format_duration(first["observed_days"] * DAY)
        labels = _PER | {"drive": f"per drive in {period}"}
        add("False alarms", [f"{r['false_alarms']:,} of {r['good_drives']:,}" for r in columns])
        for per in dict.fromkeys([first["per"], "drive", "year"]):
            cells = [rate(r, f"far_per_{per}") for r in columns]
            add(f"FAR {labels[per]}", cells, "bold" if per == first["per"] else "")
        notes.append(f"{period.capitalize()} is how long a good drive was watched on average.")
    else:
        notes.append("There are no good drives, so the FAR is unknown.")
    if first["failed_drives"]:
        add("Failures detected", [f"{r['detected']:,} of {r['failed_drives']:,}" for r in columns])
        label = f"Detection within {first['horizon_days']:g} days"
        add(label, [rate(r, "detection") for r in columns], "bold")
        add("  24 hours ahead or more", [rate(r, "day_ahead") for r in columns])
        add("Days in advance, median", [_days(r, "median") for r in columns])
        add("  middle half", [_days(r, "lower_quartile", "upper_quartile") for r in columns])
    else:
        notes.append("There are no failed drives, so detection is unknown.")
    return [table(["", *results], rows), text(" ".join(notes), "dim")]


def _days(result: dict[str, Any], *quantiles: str) -> str:
    days = result["advance_days"]
    return " to ".join(f"{round(days[name], 1):g}" for name in quantiles) if days else "-"


def _limit_text(profile: Profile) -> str:
    if profile.is_ored:
        return "warn when any channel is over its own limit"
    return f"warn above {profile.limit:,} half-ranks"


def _channel_lines(profile: Profile) -> list[str]:
    """Channels that differ only in their attribute share a line."""
    groups: dict[str, list[str]] = {}
    for channel in profile.channels:
        weight = f", weight {channel.weight}" if channel.weight != 1 else ""
        zeros = "" if channel.ignore_zeros else ", zeros kept"
        limit = "" if channel.limit is None else f", limit {channel.limit:,}"
        settings = f"{channel.transform}, window {channel.window}{weight}{zeros}{limit}"
        groups.setdefault(settings, []).append(channel.attribute)
    return [f"{listed(names, len(names))}: {settings}" for settings, names in groups.items()]


def _other_limits(limits: list[dict[str, Any]]) -> RenderableType:
    rows = [
        (
            _SOURCES[row["limit_from"]],
            f"{row['limit']:,}" if isinstance(row["limit"], int) else "one each",
            rate(row, "far"),
            percent(row["detection_percent"]),
        )
        for row in limits
    ]
    return table(
        ["Other limits for this target", "Limit", "FAR it really gives", "Detection"], rows
    )


def _channel_curve(sizes: list[dict[str, Any]]) -> RenderableType:
    rows = [
        (
            row["channels"],
            f"{row['memory_bytes']:,}",
            f"{row['reference_bytes']:,}",
            *(percent(row[f"{key}_percent"]) for key in ("far", "detection", "day_ahead")),
        )
        for row in sizes
    ]
    header = [
        "--max-channels",
        "RAM,\nbytes",
        "References,\nbytes",
        "FAR, cross-\nvalidated",
        "Detection",
        "24 hours\nahead",
    ]
    return table(header, rows)
