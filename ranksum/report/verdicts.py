"""The result of `check`, for a person, for Nagios and for Prometheus."""

import json
import textwrap
from collections.abc import Iterator, Sequence
from itertools import islice
from types import SimpleNamespace
from typing import Any

from ranksum.errors import counted, listed, printable
from ranksum.profiles.profile import Profile, is_edited
from ranksum.verdicts.judge import STATUSES, Verdict, Verdicts

Report = dict[str, Any]
EXIT_STATUS = {"ok": 0, "warning": 1, "failing": 2, "unknown": 3}
_NAGIOS_WORDS = {"ok": "OK", "warning": "WARNING", "failing": "CRITICAL", "unknown": "UNKNOWN"}
_HEADER = ("Status", "Serial", "Model", "Last reading")
_CELL_MAX = 30  # a longer one does not widen its column
_SKIPPED_SHOWN = 10
_SAMPLES_AT_ONCE = 10_000


def overall(drives: Verdicts, problems: list[str]) -> str:
    """A failing drive outranks a file that could not be read."""
    statuses = {*drives.counts, *["unknown"] * bool(problems or not drives)}
    return min(statuses, key=STATUSES.index)


def as_json(report: Report) -> Iterator[str]:
    """This and the other forms come a piece at a time, since there may be millions of drives."""
    before, _, after = json.dumps(report | {"drives": []}, indent=2).partition('"drives": [')
    yield f'{before}"drives": ['
    for number, drive in enumerate(report["drives"]):
        yield f"{',' * bool(number)}\n    {json.dumps(drive)}"
    yield f"\n  {after}\n"


def as_table(report: Report) -> Iterator[str]:
    drives, skipped = report["drives"], report["skipped"]
    widths = [len(title) for title in _HEADER]
    for row in map(_row, drives):
        widths = [
            max(width, len(cell) * (len(cell) <= _CELL_MAX))
            for width, cell in zip(widths, row, strict=True)
        ]

    def line(row: Sequence[str]) -> str:
        return "  ".join(map(str.ljust, row, widths)).rstrip() + "\n"

    if drives:
        yield line(_HEADER)
    for drive in drives:
        yield line(_row(drive))
        yield from (_wrapped(reason, " " * 9 + "- ") for reason in drive["reasons"])
    more = len(skipped) - _SKIPPED_SHOWN
    shown = skipped[:_SKIPPED_SHOWN] + [f"{more:,} more, which --json lists"] * (more > 0)
    paragraphs = [
        "".join(_wrapped(item, "Not read: ") for item in report["problems"]),
        "".join(_wrapped(item, "Skipped:  ") for item in shown),
        f"{_tally(report)}.\n" + _wrapped(report["profile"]["description"], ""),
    ]
    yield "\n" * bool(drives) + "\n".join(filter(None, paragraphs))


def _row(drive: Verdict) -> tuple[str, ...]:
    last = (drive["last_reading"] or "-").removesuffix(" 00:00:00")[:16]
    return drive["status"], printable(drive["serial"]), printable(drive["model"]) or "-", last


def as_nagios(report: Report) -> Iterator[str]:
    status, counts = report["status"], report["drives"].counts
    worst = islice(report["drives"], 0 if status == "ok" else counts[status])
    details = [f"{drive['serial']} ({drive['reasons'][0]})" for drive in worst]
    details = details or report["problems"]
    words = _tally(report) + (f": {listed(details, 3)}" if details else "")
    figures = [
        f"'{name}'={counts[name]};{'0' * (name == 'warning')};{'0' * (name == 'failing')};0;"
        for name in STATUSES
    ]
    figures += [f"'{name}'={len(report[name])};;;0;" for name in ("problems", "skipped")]
    summary = words[:800].replace("|", "/")
    yield f"RANKSUM {_NAGIOS_WORDS[status]} - {summary} | {' '.join(figures)}\n"


def as_prometheus(report: Report) -> Iterator[str]:
    def labelled(key: str) -> Iterator[tuple[dict[str, str], float]]:
        for drive in report["drives"]:
            labels = {name: printable(drive[name]) for name in ("serial", "model")}
            if key == "status":
                yield from ((labels | {key: s}, drive[key] == s) for s in STATUSES)
            elif drive[key] is not None:
                yield labels, drive[key]

    yield from _gauge("drive_status", "1 for the status that the drive has.", labelled("status"))
    yield from _gauge(
        "drive_statistic", "The drive's latest rank sum, in half-ranks.", labelled("statistic")
    )
    yield from _gauge(
        "drive_last_reading_timestamp_seconds",
        "When the drive was last read.",
        labelled("last_reading_seconds"),
    )
    for name, about, value in (
        ("limit", "The rank sum above which a drive warns.", report["profile"]["limit"]),
        ("problems", "Files and reports that could not be read.", len(report["problems"])),
        ("skipped", "Files and reports that hold no reading.", len(report["skipped"])),
    ):
        yield from _gauge(name, about, iter([({}, value)] * (value is not None)))


def _gauge(name: str, about: str, values: Iterator[tuple[dict[str, str], float]]) -> Iterator[str]:
    from prometheus_client import generate_latest
    from prometheus_client.core import GaugeMetricFamily

    comments = 0  # HELP and TYPE stand only before the first batch
    while batch := list(islice(values, _SAMPLES_AT_ONCE)):
        family = GaugeMetricFamily(f"ranksum_{name}", about)
        for labels, value in batch:
            family.add_sample(family.name, labels, float(value))
        collector: Any = SimpleNamespace(collect=[family].copy)
        yield generate_latest(collector).decode().split("\n", comments)[-1]
        comments = 2


def describe_profile(profile: Profile, builtin: bool) -> str:
    calibration = profile.calibration
    if is_edited(profile):
        return "The profile was edited after calibration, so its false-alarm rate is not known."
    if "target_far_percent" not in calibration:
        return "The profile does not record its false-alarm rate."
    data = calibration.get("data", {})
    target = f"a false-alarm rate of {calibration['target_far_percent']:g}%"
    if builtin:
        return (
            f"The built-in profile has {target} in eight months. That was measured on one Seagate "
            "model, the ST4000DM000, in Backblaze's Drive Stats for 2018; on others it may differ."
        )
    models = listed(filter(None, data.get("models", ())), 3) or "its own drives"
    return (
        f"The profile was set for {target} on "
        f"{'SIMULATED drives' if data.get('simulated') else models}."
    )


def _tally(report: Report) -> str:
    counts = report["drives"].counts
    words = counted(len(report["drives"]), "drive")
    words += "".join(f", {counts[status]:,} {status}" for status in STATUSES if counts[status])
    words += f"; {len(report['problems']):,} not read" * bool(report["problems"])
    return words + f"; {len(report['skipped']):,} skipped" * bool(report["skipped"])


def _wrapped(text: str, label: str) -> str:
    lines = textwrap.wrap(
        printable(text),
        80,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "".join(f"{line}\n" for line in lines)
