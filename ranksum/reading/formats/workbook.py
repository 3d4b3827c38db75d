"""Each sheet of an xlsx workbook, rewritten as CSV so that it is read by the same rules."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import openpyxl

from ranksum.errors import InputError, NoReadingError, UnknownFormatError, printable
from ranksum.notices import notify
from ranksum.reading.files.unpack import Budget, Source
from ranksum.reading.formats.csv_table import TITLE_LINES_MAX, read_csv
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import check_width
from ranksum.reading.tables.table import Origin, Table

ROWS_MAX = 1 << 20  # Excel's own
CELLS_MAX = 50_000_000
_UNCALCULATED = re.compile(rb'(?<!t="str")><f>[^<]*</f>(<v ?/>|<v></v>)?</c>')


def read_workbook(source: Source, options: ReadOptions) -> Iterator[Table | NoReadingError]:
    """A sheet with no readings is skipped, so long as another has some."""
    refusals, found = [], False
    for title, text in _sheets(source.whole()):
        sheet = Source(f"{source.name}, sheet {printable(title)}", text, source.named)
        try:
            for table in read_csv(sheet, replace(options, encoding=None)) if text.strip() else ():
                found = True
                yield replace(table, origin=Origin(sheet.name, "row"))
        except UnknownFormatError as error:
            refusals.append(error)
    if not found:
        raise refusals[0] if refusals else InputError(f"{source.name} is an empty workbook.")
    yield from (NoReadingError(str(refusal)) for refusal in refusals)


def _sheets(source: Source) -> list[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            Budget(source.name, len(source.data)).spend(
                sum(m.file_size for m in archive.infolist())
            )
            sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            if any(_UNCALCULATED.search(archive.read(name)) for name in sheets):
                notify(
                    f"{source.name} has formulas with no saved value, which are read as missing. "
                    "Open and save it in a spreadsheet."
                )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            return [(sheet.title, _as_csv(sheet, source.name)) for sheet in book.worksheets]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the library raises whatever its parsing ran into
        raise InputError(
            f"{source.name} is a damaged workbook ({printable(error)}). Save it again."
        ) from error


def _as_csv(sheet: Any, name: str) -> bytes:
    sheet.reset_dimensions()  # which programs other than Excel often get wrong
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    top, width, cells = [], 0, 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        values = [_cell(cell) for cell in row]
        while values and not values[-1]:
            values.pop()
        check_width(values, f"{name}, row {number:,}")
        cells += max(len(row), width)
        if number > ROWS_MAX or cells > CELLS_MAX:
            raise InputError(
                f"{name} has over {ROWS_MAX:,} rows or {CELLS_MAX:,} cells. Save it as CSV."
            )
        if number <= TITLE_LINES_MAX + 1:
            top.append(values)
            width = max(width, len(values))
        else:
            writer.writerow(values + [""] * (width - len(values)))
    head = io.StringIO()
    csv.writer(head, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in top)
    return (head.getvalue() + text.getvalue()).encode(errors="replace")


def _cell(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    # A serial that was typed as a number keeps its leading zeros only in its format.
    if type(value) is int and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, float):
        # With a fourth decimal, so that its point cannot be taken to separate thousands.
        return repr(value) + "0" * bool(re.fullmatch(r"-?\d+\.\d{3}", repr(value)))
    return "" if value is None else " ".join(str(value).splitlines())
