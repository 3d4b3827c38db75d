"""A report as plain blocks, which the terminal and the HTML page each lay out in their own way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from rich.console import RenderableType

from ranksum.report import terminal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Style = Literal["plain", "heading", "verdict", "aside"]


@dataclass(frozen=True)
class Words:
    text: str
    style: Style = "plain"


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    left: int = 1  # how many columns hold words


@dataclass(frozen=True)
class Listing:
    """Lines that are never wrapped, such as rules or a command to paste."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Plot:
    """On the page alone."""

    title: str
    caption: str
    draw: "Callable[[Axes], None]"
    wide: bool = False


Block = Words | Facts | Grid | Listing | Plot
_TERMINAL_STYLES: dict[Style, str] = {
    "plain": "",
    "heading": "bold underline",
    "verdict": "bold",
    "aside": "dim",
}


def show(blocks: Iterable[Block]) -> None:
    shown: list[RenderableType] = []
    for block in blocks:
        if isinstance(block, Words):
            shown.append(terminal.text(block.text, _TERMINAL_STYLES[block.style]))
        elif isinstance(block, Facts):
            shown.append(terminal.facts(block.rows))
        elif isinstance(block, Grid):
            shown.append(terminal.table(block.header, block.rows, block.left))
        elif isinstance(block, Listing):
            shown.append(terminal.listing(block.lines))
    terminal.show(*shown)
