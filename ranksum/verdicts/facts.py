"""What a rule is given to judge one drive by."""

from typing import NamedTuple

from ranksum.verdicts.drive import Drive
from ranksum.verdicts.service import Service
from ranksum.verdicts.survey import Survey
from ranksum.verdicts.verdict import Finding


class Facts(NamedTuple):
    drive: Drive  # as it stood at its last reading
    survey: Survey  # what was worked out for all the drives of its shard at once
    service: Service
    found: list[Finding]  # by the rules that stand above this one in the table
