"""One file's rows, between its reader and the Fleet."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import polars as pl

from ranksum.errors import InputError, printable, quoted
from ranksum.reading.tables.columns import Layout

# Headers are stripped, so no attribute can have one of these names.
DRIVE, TIME, FAILURE, MODEL, CLOCK = " drive", " time", " failure", " model", " clock"
LINE, VERSION, DAY_FIRST, TABLE = " line", " version", " day first", " table"


@dataclass(frozen=True)
class Origin:
    """Where a table's rows came from: one file, unless `places` or `files` says otherwise."""

    name: str
    line_word: str = "line"
    places: Sequence[tuple[str, int]] = ()  # for reports: the file and line of each LINE
    respelled: bool = False  # its serials and models have _ for every mark, as smartd writes them
    files: Sequence[str] = ()  # for CSV files that were read together
    firsts: Sequence[int] = ()  # the LINE of each one's first row
    converted: bool = False  # ranksum wrote it
    odd_times: str = ""  # "counted" if they are no dates, or "doubtful" if they read both ways
    void: bool = False  # its rows are left out

    def locate(self, line: int) -> tuple[str, int]:
        if self.files:
            number = bisect_right(self.firsts, line) - 1
            return self.files[number], line - self.firsts[number] + 2
        return self.places[line] if self.places else (self.name, line)

    def place(self, line: int) -> str:
        file, number = self.locate(line)
        return f"{printable(file)}, {self.line_word} {number:,}"


@dataclass
class Table:
    """`frame` has a column for each role and attribute of the layout, and each row's LINE."""

    origin: Origin
    layout: Layout
    frame: pl.DataFrame
    decimal: str | None = "point"  # None until the cells or the user settle it
    empty_rows: int = 0
    text_columns: dict[str, str] = field(default_factory=dict)
    labelled: bool = True  # whether its format could say that a drive failed

    @property
    def name(self) -> str:
        return self.origin.name

    def place(self, line: int) -> str:
        return self.origin.place(line)

    def cell_error(self, column: str, bad: pl.Series, problem: str) -> InputError:
        """Names the first cell of `column` that `bad` marks."""
        row = bad.fill_null(False).arg_true()[0]
        role = self.layout.roles.get(column[1:]) if column.startswith(" ") else None
        header = column if role is None else self.layout.header[role]
        value = self.frame[column][row]
        shown = "empty" if value is None or not str(value).strip() else quoted(value)
        return InputError(
            f"{self.place(self.frame[LINE][row])}: {printable(header)} is {shown}{problem}"
        )


def frame_names(layout: Layout) -> dict[int, str]:
    """The name in a Table's frame of each column that is read, by position in the file."""
    names = {position: f" {role}" for role, position in layout.roles.items()}
    names |= {position: name for name, position in layout.attributes.items()}
    return dict(sorted(names.items()))


def logged_table(origin: Origin, frame: pl.DataFrame, wanted: Callable[[str], bool]) -> Table:
    """For a reader that makes its own DRIVE, MODEL, LINE and attributes, and TIME as a datetime."""
    names = [name for name in frame.columns if not name.startswith(" ")]
    unread = tuple(name for name in names if not wanted(name))
    read = {name: 0 for name in names if name not in unread}
    layout = Layout(
        ("serial", "time", "model"), {"drive": 0, "time": 1, "model": 2}, read, unread, None
    )
    return Table(origin, layout, frame.drop(unread), labelled=False)
