"""The forms by name."""

from collections.abc import Callable, Iterator
from typing import Literal

from ranksum.report.verdicts.json_document import as_json
from ranksum.report.verdicts.nagios import as_nagios
from ranksum.report.verdicts.prometheus import as_prometheus
from ranksum.report.verdicts.table import as_table
from ranksum.verdicts.result import CheckResult

Form = Literal["table", "json", "nagios", "prometheus"]

FORMS: dict[Form, Callable[[CheckResult], Iterator[str]]] = {
    "table": as_table,
    "json": as_json,
    "nagios": as_nagios,
    "prometheus": as_prometheus,
}
