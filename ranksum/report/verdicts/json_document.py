"""The result of `check` as JSON, with one drive to a line."""

import json
from collections.abc import Iterator

from ranksum.verdicts.result import CheckResult

_DRIVES_OPEN = '"drives": ['


def as_json(result: CheckResult) -> Iterator[str]:
    without_drives = {
        "status": result.status,
        "drives": [],
        "problems": result.problems,
        "skipped": result.skipped,
        "profile": result.profile,
    }
    before, _, after = json.dumps(without_drives, indent=2).partition(_DRIVES_OPEN)
    yield before + _DRIVES_OPEN
    separator = ""
    for verdict in result.verdicts:
        yield f"{separator}\n    {json.dumps(verdict)}"
        separator = ","
    yield f"\n  {after}\n"
