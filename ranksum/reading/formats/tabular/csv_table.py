"""Read delimited text. A regular file goes straight to Polars; any other is checked by line."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.errors import InputError, Place, UnknownFormatError, counted
from ranksum.fleet.diagnostics import Problem
from ranksum.fleet.write import FORMULA_START
from ranksum.reading.files.text import (
    LINE_BYTES_MAX,
    FileStart,
    check_line_lengths,
    has_odd_line_ends,
    text_pieces,
    utf8_text,
)
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.unsupported import INFLUX_HEADERS
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import (
    REQUIRED_ROLES,
    Layout,
    check_width,
    find_layout,
    has_role,
)
from ranksum.reading.tables.table import (
    DRIVE,
    FAILURE,
    LINE,
    MODEL,
    TIME,
    Origin,
    Table,
    frame_names,
)
from ranksum.smart.attributes import smart_field
from ranksum.smart.packing import PACKED_FROM

DELIMITERS = ",;\t|"
TITLE_LINES_MAX = 50
EMPTY_ROWS_MAX = 1 << 20  # a whole sheet of Excel's
_BATCH_ROWS = 100_000
_ESCAPED_FORMULA = f"^'({FORMULA_START})"
_CHUNK_BYTES = 1 << 21  # small enough to keep the masks small


@dataclass(frozen=True)
class _Header:
    names: list[str]
    delimiter: str
    line: int
    end: int  # the offset of the first row
    roles: int  # how many of the required roles it names


def read_csv(source: Source, options: ReadOptions) -> Iterator[Table]:
    """Yield a table for each piece of the file."""
    header = None
    for piece in text_pieces(source, quoted=True):
        body = utf8_text(piece, options.encoding)
        if header is None:
            header = _find_header(piece, body, options)
            start = header
            body = body[header.end :]
        else:
            start = replace(header, line=piece.first_line - 1)
        check_line_lengths(replace(piece, first_line=start.line + 1), body)
        layout = _layout(header.names, Place(source.name).at_line(header.line), options)
        yield _table(source.name, body, start, layout, options)


def first_line(source: Source) -> bytes:
    return source.data[: source.data.find(b"\n", 0, LINE_BYTES_MAX) + 1]


def is_plain_csv(file: FileStart) -> bool:
    """Return whether it is a small ASCII file with no quotes, whose first line is its header."""
    options = file.options
    data = file.source.data
    line = first_line(file.source)
    if file.source.rest or options.encoding or options.decimal == "comma" or b'"' in data:
        return False
    if not data.isascii() or b"\0" in data or data.endswith(b"\x1a") or b"\r" in line[:-2]:
        return False
    return _names_roles(line, options.drive_column, options.time_column)


@lru_cache(maxsize=16)
def _names_roles(line: bytes, drive_column: str | None, time_column: str | None) -> bool:
    names = line.decode().split(",")
    options = ReadOptions(drive_column=drive_column, time_column=time_column)
    if has_role(names, "version", options) or any(name.strip() in INFLUX_HEADERS for name in names):
        return False
    return all(has_role(names, role, options) for role in REQUIRED_ROLES)


def read_together(sources: Sequence[Source], options: ReadOptions) -> Table | None:
    """Read files that have the same header as one table, which is quicker.

    None, or an InputError, means that they must be read one by one.
    """
    names = first_line(sources[0]).decode().split(",")
    check_width(names, sources[0].name)
    layout = find_layout(names, Place(sources[0].name), options)
    for source in sources:
        check_line_lengths(source, source.data)
        if has_odd_line_ends(source.data):
            return None
    texts = [source.data for source in sources]
    regular = read_regular(texts, ",", layout, plain_numbers=True, skip=1)
    if regular is None:
        return None
    frame, counts = regular
    # Each file settles for itself what a numeric time means, and what to do with rounded values.
    firsts = list(accumulate(counts[:-1], initial=0))
    dated = frame[TIME].gather(firsts).str.contains(r"\d[-/:]\d").all(ignore_nulls=False)
    counters = filter(smart_field, layout.attributes)
    if not dated or any(frame[name].dtype == pl.String for name in counters):
        return None
    origin = Origin(sources[0].name, files=[source.name for source in sources], firsts=firsts)
    return Table(origin, layout, frame.with_row_index(LINE))


def _layout(names: list[str], where: Place, options: ReadOptions) -> Layout:
    if has_role(names, "version", options):
        names = pl.Series(names).str.replace(_ESCAPED_FORMULA, "$1").to_list()
    return find_layout(names, where, options)


def _table(name: str, body: bytes, header: _Header, layout: Layout, options: ReadOptions) -> Table:
    decimal = options.decimal
    if decimal is None and header.delimiter == ",":
        decimal = "point"
    regular = read_regular([body], header.delimiter, layout, plain_numbers=decimal == "point")
    problems: list[Problem] = []
    if regular is not None:
        frame = regular.frame.with_row_index(LINE, offset=header.line + 1)
    else:
        frame = _read_by_line(name, body, header, layout, problems)
    if "version" in layout.roles:
        labels = [role for role in (DRIVE, MODEL) if role in frame.columns]
        frame = frame.with_columns(pl.col(labels).str.replace(_ESCAPED_FORMULA, "$1"))
    # Between commas, a decimal comma needs quotes, so only then can the cells tell otherwise.
    if options.decimal is None and b'"' in body:
        decimal = None
    return Table(Origin(name), layout, frame, decimal=decimal, problems=problems)


def _find_header(source: Source, data: bytes, options: ReadOptions) -> _Header:
    """Return the first line that names a drive and a time.

    If none does, return the line most like a header, so that the error can list its columns.
    """
    name = source.name
    candidates = []
    for header in _possible_headers(source, data, options):
        if header.roles == len(REQUIRED_ROLES):
            return header
        candidates.append(header)
    if not candidates:
        problem = "has no header" if data.strip() else "is empty"
        raise UnknownFormatError(f"{name} {problem}. It needs a header line and rows of readings.")
    wide = [header for header in candidates if len(header.names) > 1]
    if wide:
        return max(wide, key=lambda header: (header.roles, len(header.names)))
    raise UnknownFormatError(f"{name} is neither a table nor a SMART report or log.")


def _possible_headers(source: Source, data: bytes, options: ReadOptions) -> Iterator[_Header]:
    """Yield each of the first lines as a header, once for each delimiter that could split it."""
    stream = io.BytesIO(data)
    for line in range(source.first_line, source.first_line + TITLE_LINES_MAX + 1):
        place = Place(source.name).at_line(line)
        text = stream.readline(LINE_BYTES_MAX)
        if len(text) == LINE_BYTES_MAX:
            raise UnknownFormatError(
                f"{place}: over {LINE_BYTES_MAX:,} bytes, too long for a header.", place.part
            )
        if not text.strip():
            continue
        for delimiter in DELIMITERS:
            reader = csv.reader([text.decode()], delimiter=delimiter, skipinitialspace=True)
            try:
                names = next(reader)
            except csv.Error:
                continue
            check_width(names, place)
            roles = sum(has_role(names, role, options) for role in REQUIRED_ROLES)
            yield _Header(names, delimiter, line, stream.tell(), roles)


def _read_by_line(
    name: str, body: bytes, header: _Header, layout: Layout, problems: list[Problem]
) -> pl.DataFrame:
    """Parse the rows one at a time, as text.

    Rows with too few or too many cells are left out, and are added to `problems` as one problem.
    """
    names = frame_names(layout)
    schema = {LINE: pl.get_index_type()} | dict.fromkeys(names.values(), pl.String)
    rows = _rows(name, body, header, list(names), problems)
    batches = [pl.DataFrame(schema=schema)]
    while batch := list(islice(rows, _BATCH_ROWS)):
        batches.append(pl.DataFrame(batch, schema=schema, orient="row"))
    return pl.concat(batches)


def _rows(
    name: str, body: bytes, header: _Header, positions: list[int], problems: list[Problem]
) -> Iterator[list[int | str | None]]:
    lines = io.TextIOWrapper(io.BytesIO(body), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True)
    # A header may end in delimiters that its rows lack.
    width = max(position for position, title in enumerate(header.names) if title.strip()) + 1
    line = header.line + 1
    usual = 0  # the length of the first row
    first = 0  # its line
    empty = 0
    wrong_widths = {}  # how many cells each has, by its line
    try:
        for cells in reader:
            if not any(map(str.strip, cells)):
                empty += 1
                if empty > EMPTY_ROWS_MAX:
                    raise InputError(f"{name} has over {EMPTY_ROWS_MAX:,} empty rows. Remove them.")
                yield [line, *(None for _ in positions)]
            elif len(cells) < width or any(map(str.strip, cells[len(header.names) :])):
                wrong_widths[line] = len(cells)
            elif usual and len(cells) != usual and max(len(cells), usual) > len(header.names):
                # Every row may end in a spare delimiter. In some rows only, cells have shifted.
                odd = line if len(cells) > usual else first
                raise InputError(
                    f"{name}, line {odd:,}: {_wrong_width(max(len(cells), usual), width)}"
                )
            else:
                if not usual:
                    usual = len(cells)
                    first = line
                yield [line, *(cells[position] or None for position in positions)]
            line = header.line + 1 + reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {line:,}: {error}. Is a quote left open?") from error
    if wrong_widths:
        line, length = next(iter(wrong_widths.items()))
        place = Place(name).at_line(line)
        more = f" There are {len(wrong_widths):,} such rows." if len(wrong_widths) > 1 else ""
        problems.append(Problem(place, f"{place}: {_wrong_width(length, width)}{more}"))


def _wrong_width(cells: int, width: int) -> str:
    if cells < width:
        cause = "The file may be truncated, or a quote left open: copy it again or remove the line."
    else:
        cause = "Put quotes round any value that holds the delimiter."
    return f"{counted(cells, 'value')} where the header has {width}. {cause}"


class RegularRows(NamedTuple):
    frame: pl.DataFrame
    counts: list[int]  # of the rows from each text


def read_regular(
    texts: Sequence[bytes], delimiter: str, layout: Layout, plain_numbers: bool, skip: int = 0
) -> RegularRows | None:
    """Parse all the texts with Polars at once, or return None if any row is irregular.

    Polars would fill a short row with nulls, and cut a long one. The first `skip` lines of each
    text are left out. `plain_numbers` says that the decimal mark is a point.
    """
    width = len(layout.header)
    delimiters = [delimiters_by_line(text, delimiter) for text in texts]
    counts = [len(own) - skip for own in delimiters]
    if min(counts) < 1 or any((own != width - 1).any() for own in delimiters):
        return None
    quoted = [text for text in texts if b'"' in text]
    if not all(_quotes_enclose_cells(text, delimiter) for text in quoted):
        return None
    names = frame_names(layout)
    numeric = {place for place, name in names.items() if smart_field(name) or name == FAILURE}
    columns = [pl.col(str(place)).alias(name) for place, name in names.items()]
    kinds = [pl.Int64, pl.Float64, pl.String] if plain_numbers else [pl.String]
    for kind in kinds:
        table = pl.scan_csv(
            list(texts),
            has_header=False,
            skip_lines=skip,
            separator=delimiter,
            quote_char='"' if quoted else None,
            schema={str(place): kind if place in numeric else pl.String for place in range(width)},
        )
        try:
            frame = table.select(columns).collect()
        except pl.exceptions.PolarsError:
            continue
        if kind == pl.Float64 and _needs_text(frame, texts):
            continue
        if frame.height == sum(counts):
            return RegularRows(frame, counts)
    return None


def delimiters_by_line(text: bytes, delimiter: str) -> NDArray[np.int64]:
    """Return the number of delimiters on each line."""
    data = np.frombuffer(text, np.uint8)
    marks = np.zeros(len(data) // 64 + 1, "<u8")  # a bit for each delimiter
    found = [np.zeros(0, np.int64)]
    for start in range(0, len(data), _CHUNK_BYTES):
        chunk = data[start : start + _CHUNK_BYTES]
        bits = np.packbits(chunk == ord(delimiter), bitorder="little")
        marks.view(np.uint8)[start // 8 :][: len(bits)] = bits
        found.append(start + np.flatnonzero(chunk == ord("\n")))
    if not text.endswith(b"\n"):
        found.append(np.array([len(data)]))
    ends = np.concatenate(found)
    # To count the delimiters before a line's end, count up to the end of its 64-bit word, and then
    # subtract those that come later in that word.
    later = np.bitwise_count(marks[ends >> 6] >> (ends & 63).astype(np.uint64))
    before = np.cumsum(np.bitwise_count(marks), dtype=np.int64)[ends >> 6] - later
    counts: NDArray[np.int64] = np.diff(before, prepend=0)
    return counts


def _quotes_enclose_cells(body: bytes, delimiter: str) -> bool:
    """Return whether each pair of quotes encloses one whole cell. A stray one can crash Polars."""
    text = np.frombuffer(b"\n" + body + b"\n", np.uint8)
    quotes = np.flatnonzero(text == ord('"'))
    outside = np.concatenate([text[quotes[0::2] - 1], text[quotes[1::2] + 1]])
    if len(quotes) % 2 or not np.isin(outside, list(f"{delimiter}\r\n".encode())).all():
        return False
    # A delimiter between quotes would have been counted as the end of a cell.
    return not (np.searchsorted(quotes, np.flatnonzero(text == ord(delimiter))) % 2).any()


def _needs_text(frame: pl.DataFrame, texts: Sequence[bytes]) -> bool:
    """Return whether the numbers must be read again as text.

    Floats may have lost digits, or have hidden that a spreadsheet rounded a packed value.
    """
    peaks = frame.select(pl.col(pl.Float64).max()).to_dicts()
    peak_of = {name: peak or 0 for name, peak in peaks[0].items()} if peaks else {}
    if any(peak >= 2**53 for peak in peak_of.values()):
        return True
    packed = any(peak_of.get(name, 0) >= least for name, least in PACKED_FROM.items())
    return packed and any(map(_has_exponent, texts))


def _has_exponent(text: bytes) -> bool:
    # One letter at a time, because a search for a set of letters is many times slower.
    return any(
        letter in text and re.search(letter + rb"\+?\d\d?(?![\dA-Za-z])", text)
        for letter in (b"e", b"E")
    )
