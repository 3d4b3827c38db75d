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
            console.print(block, soft_wrap=isinstance(block, Text) and bool(block.no_wrap))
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
        grid.add_row(text(label), text(value) if isinstance(value, str) else value)
    return grid


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> Table:
    """Words in the first `left` columns and figures in the rest."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, title in enumerate(header):
        heading = Text("\n".join(map(printable, title.split("\n"))))
        grid.add_column(heading, justify="left" if number < left else "right")
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else text(cell) for cell in row))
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
    return (
        f"{value:,.1f}%"
        if value >= 10
        else f"{float(f'{value:.3g}'):.10f}".rstrip("0").rstrip(".") + "%"
    )


def p_value(p: float | None) -> str:
    return "-" if p is None else "<0.01" if p < 0.01 else f"{p:.2f}"


def interval(bounds: Sequence[float] | None) -> str:
    if bounds is None:
        return ""
    digits = [f"{b:,.0f}" if b >= 10 else percent(float(f"{b:.2g}"))[:-1] for b in bounds]
    return f"{digits[0]} to {digits[1]}"


def rate(result: Mapping[str, Any], name: str) -> str:
    """As `0.197% (0.13 to 0.28)`, from the keys `NAME_percent` and `NAME_interval`."""
    value = result[f"{name}_percent"]
    return "-" if value is None else f"{percent(value)} ({interval(result[f'{name}_interval'])})"
