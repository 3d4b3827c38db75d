"""The result of verifying an implementation, for the terminal."""

from typing import Any

from rich.console import RenderableType

from ranksum.errors import counted, listed
from ranksum.firmware.vectors.verify import Failure, Verdict
from ranksum.report.terminal import facts, text

SHOWN_IN_FULL = 3
_LONGEST = 12
_TITLES = {"wrong": "WRONG", "hang": "HUNG", "crash": "CRASHED", "nonsense": "NONSENSE"}


def verification(verdict: Verdict, where: str) -> list[RenderableType]:
    blocks: list[RenderableType] = [_failure(each) for each in verdict.failures[:SHOWN_IN_FULL]]
    if rest := verdict.failures[SHOWN_IN_FULL:]:
        blocks.append(
            text(
                f"Also failed: {listed((failure.id for failure in rest), 8)}. Fix the first "
                "failure first, since later cases rely on earlier ones. --json lists them all."
            )
        )
    stopped = f", {verdict.not_run:,} not run" if verdict.not_run else ""
    total = verdict.passed + len(verdict.failures) + verdict.not_run
    counts = f"{verdict.passed:,} passed, {len(verdict.failures):,} failed{stopped}"
    return [*blocks, text(f"{counted(total, 'case')} {where}: {counts}.", "bold")]


def _failure(failure: Failure) -> RenderableType:
    request = dict(failure.request)
    op = request.pop("op")
    rows = [
        (_TITLES[failure.kind], f"{failure.id}, step {failure.step}"),
        ("Request", f"{op} {_fields(request, {})}"),
    ]
    if isinstance(failure.actual, str):
        rows += [("Expected", _fields(failure.expected, {})), ("Actual", failure.actual)]
    else:
        rows.append(("Expected", _fields(failure.expected, failure.actual)))
        rows.append(("Actual", _fields(failure.actual, failure.expected)))
    for number, (flag, meaning) in enumerate(failure.mistakes.items()):
        rows.append(("  or" if number else "Likely", f"{flag}: {meaning}"))
    return facts(rows)


def _fields(fields: dict[str, Any], other: dict[str, Any]) -> str:
    if len(fields) > 1 and fields.get("status") == other.get("status", "ok") == "ok":
        fields = {key: value for key, value in fields.items() if key != "status"}
    return ", ".join(f"{key} {_value(value, other.get(key))}" for key, value in fields.items())


def _value(value: Any, other: Any) -> str:
    """A long list is cut down to where it first differs from the other."""
    if isinstance(value, dict):
        return f"({_fields(value, {})})"
    if not isinstance(value, list):
        return "missing" if value is None else str(value).lower()
    start = 0
    if len(value) > _LONGEST and isinstance(other, list):
        same = [mine == theirs for mine, theirs in zip(value, other, strict=False)]
        start = max(0, [*same, False].index(False) - 2)
    shown = [_value(item, None) for item in value[start : start + _LONGEST]]
    before, after = [f"({start} more)"] * bool(start), ["..."] * (len(value) > start + _LONGEST)
    return f"[{' '.join(before + shown + after)}]"
