"""Read each sheet of an xlsx workbook by rewriting it as CSV, so that the same rules apply."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ranksum.errors import InputError, Place, UnknownFormatError, printable
from ranksum.fleet.diagnostics import Skip
from ranksum.notices import notify
from ranksum.reading.files.text import FileStart
from ranksum.reading.files.unpack import Source, UnpackLimit, is_workbook
from ranksum.reading.formats.tabular.csv_table import TITLE_LINES_MAX, read_csv
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import check_width
from ranksum.reading.tables.table import Origin, Table

ROWS_MAX = 1 << 20  # Excel's own
CELLS_MAX = 50_000_000
_UNCALCULATED = re.compile(rb'(?<!t="str")><f>[^<]*</f>(<v ?/>|<v></v>)?</c>')


class _Sheet(NamedTuple):
    title: str
    text: bytes  # as CSV


def is_xlsx(file: FileStart) -> bool:
    return is_workbook(file.source)


def read_workbook(source: Source, options: ReadOptions) -> Iterator[Table | Skip]:
    """Yield the tables of each sheet. A sheet with no readings is skipped if another has some."""
    skips = []
    found = False
    for sheet in _sheets(source.whole()):
        if not sheet.text.strip():
            continue
        place = Place(source.name, f"sheet {printable(sheet.title)}")
        as_csv = Source(str(place), sheet.text, source.named)
        try:
            for table in read_csv(as_csv, replace(options, encoding=None)):
                found = True
                yield replace(table, origin=Origin(as_csv.name, "row"))
        except UnknownFormatError as error:
            skips.append(Skip(place.within(error.part), str(error)))
    if found:
        yield from skips
    elif skips:
        raise UnknownFormatError(skips[0].message, skips[0].place.part)
    else:
        raise InputError(f"{source.name} is an empty workbook.")


def _sheets(source: Source) -> list[_Sheet]:
    import openpyxl  # slow to import, and seldom needed

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            UnpackLimit(source.name, len(source.data)).count_unpacked(unpacked)
            sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            if any(_UNCALCULATED.search(archive.read(name)) for name in sheets):
                notify(
                    f"{source.name} has formulas with no saved value, which are read as missing. "
                    "Open and save it in a spreadsheet."
                )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            return [_Sheet(sheet.title, _as_csv(sheet, source.name)) for sheet in book.worksheets]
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
    top = []  # the rows that may be the header, and so set the width
    width = 0
    cells = 0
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
    if isinstance(value, float) and re.fullmatch(r"-?\d+\.\d{3}", repr(value)):
        # With a fourth decimal, so that its point cannot be taken to separate thousands.
        return f"{value!r}0"
    return "" if value is None else " ".join(str(value).splitlines())
