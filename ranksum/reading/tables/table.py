"""Define the Table, which holds one file's rows on their way from its reader to the Fleet."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import polars as pl

from ranksum.errors import InputError, Place, counted, printable, quoted
from ranksum.fleet.diagnostics import FAILURE_COLUMN, BadCells, Problem
from ranksum.reading.options import DecimalMark
from ranksum.reading.tables.columns import Layout
from ranksum.smart.attributes import canonical
from ranksum.smart.devices import NOWHERE, Location

# Headers are stripped, so no attribute can have one of these names.
DRIVE = " drive"
TIME = " time"
FAILURE = " failure"
MODEL = " model"
CLOCK = " clock"
VERSION = " version"
LINE = " line"
DAY_FIRST = " day first"  # TIME again, if its dates can also be read with the day first
TABLE = " table"  # which table a row came from, once tables are stacked

# Times that may not fit with other tables': plain numbers, or dates that can be read both ways.
OddTimes = Literal["numbers", "ambiguous"]


class FileLine(NamedTuple):
    file: str
    line: int
    location: Location = NOWHERE  # of the drive whose report it is


@dataclass(frozen=True)
class Origin:
    """The source of a table's rows: one file, unless `places` or `files` says otherwise."""

    name: str
    line_word: Literal["line", "row"] = "line"
    places: Sequence[FileLine] = ()  # for reports: where each LINE came from
    respelled: bool = False  # its serials and models have _ for punctuation, as smartd writes them
    files: Sequence[str] = ()  # for CSV files that were read together
    firsts: Sequence[int] = ()  # the LINE of each one's first row
    converted: bool = False  # ranksum wrote it
    odd_times: OddTimes | None = None
    discarded: bool = False  # its rows are left out

    @property
    def from_drive(self) -> bool:
        """Return whether the rows are a drive's own reports or log, and not someone's table."""
        return bool(self.places) or self.respelled

    def locate(self, line: int) -> FileLine:
        if self.files:
            number = bisect_right(self.firsts, line) - 1
            # A file's first row is its line 2.
            return FileLine(self.files[number], line - self.firsts[number] + 2)
        if self.places:
            return self.places[line]
        return FileLine(self.name, line)

    def place(self, line: int) -> Place:
        found = self.locate(line)
        return Place(found.file, f"{self.line_word} {found.line:,}")


@dataclass
class Table:
    """The rows of one file, or of a part of one, with the problems found in them.

    `frame` has a column for each role and attribute of the layout, and each row's LINE.
    """

    origin: Origin
    layout: Layout
    frame: pl.DataFrame
    decimal: DecimalMark | None = "point"  # None until the cells or the user settle it
    empty_rows: int = 0
    text_columns: dict[str, BadCells] = field(default_factory=dict)  # dropped from the frame
    problems: list[Problem] = field(default_factory=list)
    labelled: bool = True  # whether its format could say that a drive failed

    @property
    def name(self) -> str:
        return self.origin.name

    def bad_cells(self, column: str, bad: pl.Series, why: str) -> BadCells:
        """Return the problem with the cells of `column` that `bad` marks.

        The message describes the first such cell, and goes on with `why`.
        """
        lines = self.frame[LINE].filter(bad)
        message = self.describe_cell(column, bad) + why
        if len(lines) > 1:
            message += f" The column has {counted(len(lines) - 1, 'more such cell')}."
        return BadCells(self.origin.place(lines[0]), message, attribute=column)

    def without_cells(self, values: pl.Series, bad: pl.Series, why: str) -> pl.Series:
        """Return a column's `values` with the `bad` ones missing, and record the problem."""
        if not bad.any():
            return values
        self.problems.append(self.bad_cells(values.name, bad, why))
        return values.set(bad.fill_null(False), None)

    def record_bad_rows(self, column: str, bad: pl.Series, why: str) -> None:
        """Record a problem for bad cells in the column of the drive, the time or the failure."""
        cells = self.bad_cells(column, bad, why)
        attribute = FAILURE_COLUMN if column == FAILURE else None
        self.problems.append(Problem(cells.place, cells.message, attribute=attribute))

    def refuse_problems(self) -> None:
        """Raise InputError if the table has a problem. Use it where no row may be lost."""
        if self.problems:
            raise InputError(self.problems[0].message)

    def cell_error(self, column: str, bad: pl.Series, why: str) -> InputError:
        """Return the error for bad cells that make the whole table unreadable."""
        return InputError(self.bad_cells(column, bad, why).message)

    def describe_cell(self, column: str, marked: pl.Series) -> str:
        """Describe the place, header and value of the first cell of `column` that is `marked`."""
        row = marked.fill_null(False).arg_true()[0]
        place = self.origin.place(self.frame[LINE][row])
        layout = self.layout
        headers = {f" {role}": layout.header[position] for role, position in layout.roles.items()}
        if self.labelled and column in layout.attributes:
            header = layout.header[layout.attributes[column]]
            headers[column] = column if canonical(header) == column else header
        value = self.frame[column][row]
        shown = "empty" if value is None or not str(value).strip() else quoted(value)
        return f"{printable(place)}: {printable(headers.get(column, column))} is {shown}"


def attribute_columns(frame: pl.DataFrame) -> list[str]:
    return [name for name in frame.columns if not name.startswith(" ")]


def frame_names(layout: Layout) -> dict[int, str]:
    """Map the position of each column that is read to its name in a Table's frame."""
    names = {position: f" {role}" for role, position in layout.roles.items()}
    names |= {position: name for name, position in layout.attributes.items()}
    return dict(sorted(names.items()))


def logged_table(origin: Origin, frame: pl.DataFrame, wanted: Callable[[str], bool]) -> Table:
    """Make a Table from a frame that a reader of reports or logs has built.

    The frame must have DRIVE, MODEL, LINE, the attributes, and TIME as a datetime.
    """
    names = attribute_columns(frame)
    unread = tuple(name for name in names if not wanted(name))
    layout = Layout(
        header=("serial", "time", "model"),
        roles={"drive": 0, "time": 1, "model": 2},
        attributes={name: 0 for name in names if name not in unread},
        unread=unread,
        time_unit=None,
    )
    return Table(origin, layout, frame.drop(unread), labelled=False)
