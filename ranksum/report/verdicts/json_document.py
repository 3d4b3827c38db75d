"""The result of `check` as JSON, with one drive to a line."""

import json
from collections.abc import Iterator

from ranksum.report.verdicts.tally import reported_status
from ranksum.verdicts.attention import each_judged
from ranksum.verdicts.result import CheckResult

_DRIVES_OPEN = '"drives": ['


def as_json(result: CheckResult) -> Iterator[str]:
    without_drives = {
        "status": reported_status(result),
        "drives": [],
        "problems": result.problems,
        "past_problems": result.past_problems,
        "skipped": result.skipped,
        "profile": result.profile,
    }
    before, _, after = json.dumps(without_drives, indent=2).partition(_DRIVES_OPEN)
    yield before + _DRIVES_OPEN
    separator = ""
    for verdict, gone in each_judged(result.verdicts):
        drive = {**verdict, "gone": gone}
        yield f"{separator}\n    {json.dumps(drive)}"
        separator = ","
    yield f"\n  {after}\n"
