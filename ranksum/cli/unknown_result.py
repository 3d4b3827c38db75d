"""Write the result of a check that could not run, using only the standard library.

The forms in `report/verdicts/` need Polars and NumPy, which may be the very thing that failed.
A test checks that both give the same text for a stopped check.
"""

import html
import json
from typing import TYPE_CHECKING

from ranksum.errors import printable, wrapped
from ranksum.verdicts.verdict import STATUSES

if TYPE_CHECKING:
    from ranksum.report.verdicts.forms import Form

_SUMMARY = "0 drives; 1 not read"
_LONGEST_NAGIOS_SUMMARY = 800  # characters
_PERFORMANCE_DATA = (
    "'failing'=0;;0;0; 'warning'=0;0;;0; 'unknown'=0;;;0; 'ok'=0;;;0; 'problems'=1;;;0; "
    "'skipped'=0;;;0; 'watch'=0;;;0; 'gone'=0;;;0; 'past_problems'=0;;;0; 'asleep'=0;;;0; "
    "'ignored'=0;;;0;"
)
# Each is a gauge's name, its help and its value.
_GAUGES = (
    ("problems", "Files and reports that could not be read.", 1.0),
    ("past_problems", "Problems that have ended.", 0.0),
    ("asleep", "Drives that were left asleep.", 0.0),
    ("ignored", "Drives that --ignore left out.", 0.0),
    ("skipped", "Files and reports that hold no reading.", 0.0),
)


def unknown_result(form: "Form", error: str) -> str:
    """Return the whole result of a check that `error` stopped."""
    if form == "json":
        return _json(error)
    if form == "nagios":
        return _nagios(error)
    if form == "prometheus":
        return _prometheus()
    return _table(error)


def unknown_page(error: str) -> str:
    """Return a bare web page that says why the check stopped."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        "<title>Drive check: unknown</title>\n</head>\n<body>\n"
        "<h1>Drive check: unknown</h1>\n<h2>Not read</h2>\n"
        f"<p>{html.escape(printable(error))}</p>\n</body>\n</html>\n"
    )


def _json(error: str) -> str:
    document = {
        "status": "unknown",
        "drives": [],
        "problems": [error],
        "past_problems": [],
        "skipped": [],
        "asleep": [],
        "ignored": [],
        "expected_failures": None,
        "profile": {"description": "", "limit": None},
    }
    return json.dumps(document, indent=2) + "\n"


def _nagios(error: str) -> str:
    words = f"{_SUMMARY}: {printable(error)}"
    # To Nagios, a bar starts the performance data.
    words = words[:_LONGEST_NAGIOS_SUMMARY].replace("|", "/")
    return f"RANKSUM UNKNOWN - {words} | {_PERFORMANCE_DATA}\n"


def _prometheus() -> str:
    text = _gauge_header(
        "status", "1 for the status of the whole check, which its exit status stands for."
    )
    for status in STATUSES:
        value = float(status == "unknown")
        text += f'ranksum_status{{status="{status}"}} {value}\n'
    for name, help_text, value in _GAUGES:
        text += _gauge_header(name, help_text)
        text += f"ranksum_{name} {value}\n"
    return text


def _gauge_header(name: str, help_text: str) -> str:
    return f"# HELP ranksum_{name} {help_text}\n# TYPE ranksum_{name} gauge\n"


def _table(error: str) -> str:
    return wrapped(error, "Not read: ") + f"\n{_SUMMARY}.\n"
