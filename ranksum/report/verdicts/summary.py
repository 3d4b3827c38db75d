"""The parts that all formats of `check` share: counts of drives, the summary, and risk as text."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ranksum.durations import DAY, format_duration
from ranksum.errors import counted, one_in
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.profile_summary import FAMILY_NOTE
from ranksum.verdicts.verdict import STATUSES, Risk, Status, Verdict
from ranksum.verdicts.verdict_list import Verdicts

_FEW_FAILURES = 1.5  # below this, the text gives the chance of any failure instead


class Tally(NamedTuple):
    """Counts of drives. Each drive is either in `gone` or in `counts`."""

    counts: Counter[Status]
    watch: int  # of those that are `ok`
    gone: int


def reported_status(result: CheckResult) -> Status:
    """Return the status that sets the exit status: `unknown` after an error."""
    return result.status if result.error is None else "unknown"


def tally(verdicts: Verdicts) -> Tally:
    counts = verdicts.counts
    return Tally(counts, watch=len(verdicts.to_watch), gone=len(verdicts) - counts.total())


def describe(drives: Tally) -> str:
    """Return text such as `4 drives, 1 warning, 2 ok (1 to watch), 1 gone`."""
    words = counted(drives.counts.total() + drives.gone, "drive")
    for status in STATUSES:
        if drives.counts[status]:
            words += f", {drives.counts[status]:,} {status}"
    if drives.watch:
        words += f" ({drives.watch:,} to watch)"
    if drives.gone:
        words += f", {drives.gone:,} gone"
    return words


def summary(result: CheckResult, drives: Tally) -> str:
    """Return text such as `3 drives, 1 warning, 2 ok; 1 not read`."""
    words = describe(drives)
    if result.asleep:
        words += f"; {len(result.asleep):,} asleep"
    if result.ignored:
        words += f"; {len(result.ignored):,} ignored"
    if result.problems:
        words += f"; {len(result.problems):,} not read"
    if result.past_problems:
        words += f"; {counted(len(result.past_problems), 'past problem')}"
    if result.skipped:
        words += f"; {len(result.skipped):,} skipped"
    return words


def place_of(verdict: Verdict) -> str:
    """Return where a drive is, such as `nas /dev/sda`, or as much of that as is known."""
    return " ".join(filter(None, (verdict["host"], verdict["device"])))


def first_notes(notes: list[str], most: int) -> list[str]:
    """Cut a list of problems or skipped files short, and say how many were cut."""
    if len(notes) <= most:
        return notes
    return [*notes[:most], f"{len(notes) - most:,} more, which --json lists"]


def risk_in_words(risk: Risk) -> str:
    """Return text such as `about 1 in 6`."""
    return _chance(risk["percent"], risk["high_percent"])


@lru_cache(maxsize=1024)  # a profile has few different risks
def _chance(percent: float, high_percent: float) -> str:
    """Put a risk into words. If no such drive failed, give the top of the risk's interval."""
    if percent > 0:
        return one_in(percent)
    return one_in(high_percent).replace("about", "under") if high_percent else "none seen"


def expected_failures_in_words(result: CheckResult) -> str:
    """Say how many failures the risks add up to. The text is empty for fewer than two drives."""
    expected = result.verdicts.expected_failures
    if expected is None or expected["drives"] < 2 or not expected["failures"]:
        return ""
    drives = f"the {expected['drives']:,} drives that have a risk"
    within = f"within {format_duration(expected['horizon_days'] * DAY)}"
    if expected["failures"] < _FEW_FAILURES:
        chance = one_in(expected["any_percent"])
        return f"The chance that any of {drives} fails {within} is {chance}."
    failures = round(float(f"{expected['failures']:.2g}"))
    return f"Expect about {failures:,} of {drives} to fail {within}."


def risk_horizon(risk: Risk) -> str:
    return format_duration(risk["horizon_days"] * DAY)


def profile_legend(result: CheckResult, drives: Iterable[Verdict]) -> str:
    """Describe the profiles that judged any of these drives."""
    families = {verdict["family"] for verdict in drives if verdict["calibrated"]}
    description = result.profile["description"]
    if None not in families:
        return FAMILY_NOTE if families else ""
    return description if any(families) else description.removesuffix(f" {FAMILY_NOTE}")


def risk_legend(drives: Iterable[Verdict]) -> str:
    """Explain these drives' risk figures. The text is empty if none has a risk."""
    risks = (verdict["risk"] for verdict in drives if verdict["risk"])
    kinds = {(risk_horizon(risk), risk["basis"]) for risk in risks}
    if not kinds:
        return ""
    horizons = " or ".join(sorted({horizon for horizon, _ in kinds}))
    legend = f"Risk is how often drives with similar counters failed within {horizons}."
    if any(basis == "builtin" for _, basis in kinds):
        legend += " A model can differ by a factor of two or three."
    return legend
