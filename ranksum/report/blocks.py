"""The blocks that reports are made of. terminal.py prints them, and page.py makes HTML of them.

Their texts are plain: each renderer does its own escaping.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ranksum.report.counter_plots import CounterPlot

Style = Literal["plain", "heading", "conclusion", "aside"]
# The name of a colour in page.css.
Tone = Literal["failing", "warning", "unknown", "watch", "ok", "gone"]


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Style = "plain"
    label: str = ""  # in bold, before the text


@dataclass(frozen=True)
class Facts:
    """Rows that each have a label and a value."""

    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    text_columns: int = 1  # these come first, aligned left; the rest hold numbers
    bold_rows: Collection[str] = ()  # by their first cell


@dataclass(frozen=True)
class CommandLine:
    """A command for the user to paste. It is never wrapped."""

    text: str
    label: str = ""


@dataclass(frozen=True)
class Plot:
    """A Matplotlib plot."""

    title: str
    caption: str
    draw: "Callable[[Axes], None]"
    wide: bool = False


@dataclass(frozen=True)
class Bullet:
    text: str


@dataclass(frozen=True)
class Tile:
    """A count of drives, in large type."""

    count: int
    label: str
    tone: Tone


class Headline(NamedTuple):
    label: str
    value: str


@dataclass(frozen=True)
class DriveCard:
    """One drive, with small plots of its counters."""

    serial: str
    model: str
    badge: str
    tone: Tone
    headline: Headline | None
    details: Sequence[str]  # a line each
    plots: "Sequence[CounterPlot]"
    advice: str = ""
    reasons: Sequence[str] = ()
    footnote: str = ""


@dataclass(frozen=True)
class DriveRows:
    """A table of drives, whose rows wrap on a narrow screen."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]  # a small line under each row


TextBlock = Paragraph | Facts | Table | CommandLine
# The terminal leaves out all but the text blocks.
Block = TextBlock | Plot | Bullet | Tile | DriveCard | DriveRows


def labelled(label: str, lines: Iterable[str]) -> list[tuple[str, str]]:
    """Return rows for `Facts`, with the label on the first line only."""
    return [(label if number == 0 else "", line) for number, line in enumerate(lines)]
