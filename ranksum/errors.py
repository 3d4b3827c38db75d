"""All bad input raises InputError. The helpers here put its messages into words."""

import re
import shlex
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.util import find_spec
from traceback import walk_tb

# The Debian package leaves these libraries out. Each key is a module, and its value the library.
ANALYSIS_LIBRARIES = {
    "lightgbm": "lightgbm",
    "matplotlib": "matplotlib",
    "openpyxl": "openpyxl",
    "scipy": "scipy",
    "sklearn": "scikit-learn",
    "tomli_w": "tomli-w",
}
# Polars warns in these words just before it loads code that the processor cannot run.
PROCESSOR_WARNING = "Missing required CPU features"
_LINE_WIDTH = 80


class InputError(ValueError):
    """The input is bad, or the request impossible. The message says where, and what to do."""


class UnknownFormatError(InputError):
    """A file holds no readings at all. If it was found in a folder, it may be skipped."""

    def __init__(self, message: str, part: str = "") -> None:
        super().__init__(message)
        self.part = part  # the part of the file, as in Place


@dataclass(frozen=True)
class Place:
    """A place is a file or a part of one. Every message about input starts with its place."""

    file: str
    part: str = ""  # as "line 12, report 2", or empty for the whole file

    def within(self, part: str) -> "Place":
        return Place(self.file, ", ".join(filter(None, [self.part, part])))

    def at_line(self, line: int) -> "Place":
        return self.within(f"line {line:,}")

    def __str__(self) -> str:
        return f"{self.file}, {self.part}" if self.part else self.file


def printable(text: object) -> str:
    """Escape control characters, so that the text cannot control a terminal."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def wrapped(text: str, label: str) -> str:
    """Return the text as printable lines that start with the label and are indented under it."""
    lines = textwrap.wrap(
        printable(text),
        _LINE_WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "".join(f"{line}\n" for line in lines)


def quoted(value: object) -> str:
    text = str(value)
    if len(text) > 60:
        text = text[:57] + "..."
    return f'"{printable(text)}"'


def listed(names: Iterable[str], most: int = 12) -> str:
    """Join names with commas. Beyond `most`, only say how many more there are."""
    shown = [printable(name) for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def one_in(percent: float) -> str:
    """Return a chance above 0 as `about 1 in 6`, with no more digits than an estimate has."""
    if percent > 55:
        return f"about {min(9, round(percent / 10))} in 10"
    odds = 100 / percent
    rounded = 15 if 12.5 <= odds < 17.5 else float(f"{odds:.1g}")
    return f"about 1 in {rounded:,.0f}"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as `1 drive` or `1,200 drives`."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def suggestion(name: str, known: Sequence[str]) -> str:
    close = get_close_matches(name, known, n=1)
    return f" Did you mean {printable(close[0])}?" if close else ""


def check_choice(name: str, value: object, choices: Iterable[object]) -> None:
    allowed = list(choices)
    if value not in allowed:
        names = ", ".join(str(choice) for choice in allowed if choice is not None)
        raise InputError(f"{name} is {quoted(value)}; use one of {names}.")


def describe_error(error: BaseException) -> str:
    """Return the message for the user. For an error that nothing expects, it names the type."""
    if isinstance(error, MemoryError):
        return "out of memory. Try fewer drives or attributes."
    message = str(error).strip()
    if isinstance(error, OSError):
        message = f"{error.filename or 'input or output'}: {error.strerror or error}."
    elif not isinstance(error, InputError):
        message = describe_install_problem(error) or _describe_unexpected(error)
    # A server's address may have been given where a path belongs.
    return re.sub(r"(https?:/+)\S*@", r"\1", message, flags=re.IGNORECASE)


def describe_install_problem(error: BaseException) -> str | None:
    """Return the remedy if a library is left out or does not suit the processor, or else None."""
    if isinstance(error, ModuleNotFoundError) and error.name in ANALYSIS_LIBRARIES:
        return (
            f"this needs {ANALYSIS_LIBRARIES[error.name]}, which is not installed. The Debian "
            "package only watches drives. For the rest, install ranksum's wheel or a clone in a "
            "virtual environment: pip install path/to/ranksum"
        )
    message = str(error)
    if not message.startswith((PROCESSOR_WARNING, "NumPy was built with baseline optimizations")):
        return None
    # Polars lists the features on one line. NumPy and Polars's every runtime need SSE4.2.
    lacking = re.search(r"not detected:\s+(.*)", message)
    if lacking is None or re.search("sse|popcnt|cmpxchg", lacking[1]):
        return (
            "this processor is too old for NumPy and Polars, which need SSE4.2 (x86-64-v2). "
            "Save the output of `smartctl -x --json` here, and check it on another machine."
        )
    return (
        f"this processor lacks {lacking[1]}, which the installed Polars needs. Install its "
        f"runtime for older processors: {shlex.quote(sys.executable)} -m pip install "
        "'polars[rtcompat]'"
    )


def _describe_unexpected(error: BaseException) -> str:
    """Return one line that stands in for a traceback: the type, the place and the message."""
    words = f"unexpected {type(error).__name__}"
    if frames := list(walk_tb(error.__traceback__)):
        frame, line = frames[-1]
        words += f" in {frame.f_globals.get('__name__')}, line {line}"
    # NumPy puts a page of advice before the cause.
    if lines := str(error).strip().splitlines():
        words += f": {lines[-1].removesuffix('.')}"
    return f"{words}. If memory is not short and the install is whole, this is a bug."


def require_extra(extra: str, purpose: str, *modules: str) -> None:
    """Raise InputError, with the command that installs `extra`, if any module is missing."""
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(
            f"{purpose} needs {', '.join(missing)}. Install the extra ranksum[{extra}]: "
            f"in a clone of ranksum, run pip install '.[{extra}]'"
        )
