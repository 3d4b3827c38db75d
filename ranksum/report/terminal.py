"""Print blocks on a terminal. Users' text is never read as markup or control codes."""

from collections.abc import Iterable

import rich.box
import rich.table
from rich.console import Console
from rich.text import Text

from ranksum.errors import printable
from ranksum.output import write_stdout
from ranksum.report.blocks import Block, CommandLine, Facts, Paragraph, Style, Table, TextBlock

_RICH_STYLES: dict[Style, str] = {
    "plain": "",
    "heading": "bold underline",
    "conclusion": "bold",
    "aside": "dim",
}
_LABEL_WIDTH = 10
_GAP = 2  # between a label and its value


def show(blocks: Iterable[Block]) -> None:
    """Print the text blocks with a blank line between them, and no padding at line ends."""
    console = Console(highlight=False, markup=False, emoji=False)
    # A pipe gets a fixed width, so that the same input gives the same bytes.
    width = min(console.width, 100) if console.is_terminal else 80
    with console.capture() as capture:
        for block in blocks:
            if isinstance(block, TextBlock):
                # A table is better too wide than with its numbers broken across lines.
                console.width = 10_000 if isinstance(block, Table) else width
                console.print(_render(block), soft_wrap=isinstance(block, CommandLine))
                console.print()
    lines = capture.get().rstrip().split("\n")
    write_stdout("".join(f"{line.rstrip()}\n" for line in lines))


def _render(block: TextBlock) -> Text | rich.table.Table:
    match block:
        case Paragraph(text, style, label):
            return _after_label(label, len(label) + 1, _text(text, _RICH_STYLES[style]))
        case CommandLine(text, label):
            return _after_label(label, _LABEL_WIDTH + _GAP, _text(text))
        case Facts():
            return _facts(block)
        case Table():
            return _table(block)


def _text(value: object, style: str = "") -> Text:
    return Text(printable(value), style=style)


def _after_label(label: str, width: int, text: Text) -> Text:
    if not label:
        return text
    return Text.assemble(_text(label.ljust(width), "bold"), text)


def _facts(facts: Facts) -> rich.table.Table:
    grid = rich.table.Table.grid(padding=(0, _GAP))
    grid.add_column(style="bold", no_wrap=True, min_width=_LABEL_WIDTH)
    grid.add_column(overflow="fold")
    for label, value in facts.rows:
        grid.add_row(_text(label), _text(value))
    return grid


def _table(table: Table) -> rich.table.Table:
    grid = rich.table.Table(
        box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for number, title in enumerate(table.header):
        heading = Text("\n".join(map(printable, title.split("\n"))))
        grid.add_column(heading, justify="left" if number < table.text_columns else "right")
    for row in table.rows:
        style = "bold" if row[0] in table.bold_rows else ""
        grid.add_row(*(_text(cell, style) for cell in row))
    return grid
