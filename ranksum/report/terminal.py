"""Building blocks for terminal output. Users' text is never read as markup or control codes."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from ranksum.errors import printable


def text(value: object, style: str = "") -> Text:
    return Text(printable(value), style=style)


def show(*blocks: RenderableType) -> None:
    """Print the blocks with a blank line between them, and with no padding at line ends."""
    console = Console(highlight=False, markup=False, emoji=False)
    # A pipe gets a fixed width, so that the same input gives the same bytes.
    width = min(console.width, 100) if console.is_terminal else 80
    with console.capture() as capture:
        for block in blocks:
            console.width = width
            if isinstance(block, Table) and block.show_header:
                # Better too wide than with its figures broken across lines.
                console.width = 10_000
            unwrapped = isinstance(block, Text) and bool(block.no_wrap)
            console.print(block, soft_wrap=unwrapped)
            console.print()
    lines = capture.get().rstrip().split("\n")
    emit("".join(f"{line.rstrip()}\n" for line in lines))


def emit(output: str) -> None:
    """In whatever encoding standard output has."""
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(output.encode(encoding, "backslashreplace").decode(encoding))
    sys.stdout.flush()


def facts(rows: Iterable[tuple[str, str | Text | Table]]) -> Table:
    """A label and a value on each row."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="bold", no_wrap=True, min_width=10)
    grid.add_column(overflow="fold")
    for label, value in rows:
        cell = text(value) if isinstance(value, str) else value
        grid.add_row(text(label), cell)
    return grid


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> Table:
    """Words in the first `left` columns and figures in the rest."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, title in enumerate(header):
        lines = [printable(line) for line in title.split("\n")]
        heading = Text("\n".join(lines))
        grid.add_column(heading, justify="left" if number < left else "right")
    for row in rows:
        cells = [cell if isinstance(cell, Text) else text(cell) for cell in row]
        grid.add_row(*cells)
    return grid


def command_line(label: str, command: str) -> Text:
    """A command to paste, so it is never wrapped."""
    line = text(f"{label:<12}", "bold") + text(command, "not bold")
    line.no_wrap = True
    return line


def listing(lines: Iterable[str]) -> Text:
    return Text("\n".join(map(printable, lines)), no_wrap=True)


def percent(value: float | None) -> str:
    if value is None:
        return "-"
    if value >= 10:
        return f"{value:,.1f}%"
    return f"{_significant(value, 3)}%"


def p_value(p: float | None) -> str:
    if p is None:
        return "-"
    if p < 0.01:
        return "<0.01"
    return f"{p:.2f}"


def interval(bounds: Sequence[float] | None) -> str:
    if bounds is None:
        return ""
    low, high = bounds
    return f"{_bound(low)} to {_bound(high)}"


def rate(result: Mapping[str, Any], name: str) -> str:
    """As `0.197% (0.13 to 0.28)`, from the keys `NAME_percent` and `NAME_interval`."""
    value = result[f"{name}_percent"]
    if value is None:
        return "-"
    bounds = result[f"{name}_interval"]
    return f"{percent(value)} ({interval(bounds)})"


def _bound(value: float) -> str:
    if value >= 10:
        return f"{value:,.0f}"
    two_digits = float(f"{value:.2g}")
    return percent(two_digits).removesuffix("%")


def _significant(value: float, digits: int) -> str:
    """With no exponent, and no zeros at the end."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.10f}".rstrip("0").rstrip(".")
