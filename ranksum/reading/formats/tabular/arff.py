"""Read Weka's ARFF by rewriting it as CSV, which it nearly is."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ranksum.errors import InputError
from ranksum.reading.files.text import FileStart, check_line_lengths, utf8_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.tabular.csv_table import read_csv
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import Table

_START = re.compile(r"(?:\s|%.*+)*+@relation", re.IGNORECASE)
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S+)", re.IGNORECASE)
_CELL = re.compile(rf"""[ \t]*+({_QUOTED}|[^,\t'"]*+) *+(,|\t,?|$)""")


class _Header(NamedTuple):
    names: list[str]
    data_line: int


def is_arff(file: FileStart) -> bool:
    return _START.match(file.text) is not None


def read_arff(source: Source, options: ReadOptions) -> Iterator[Table]:
    data = utf8_text(source.whole(), options.encoding)
    check_line_lengths(source, data)
    lines = enumerate((line.strip() for line in io.StringIO(data.decode())), 1)
    header = _header(source.name, lines)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header.names)
    for number, line in lines:
        if not line or line.startswith("%"):
            writer.writerow([])  # so that later lines keep their numbers
        else:
            writer.writerow(_cells(line, f"{source.name}, line {number:,}"))
    as_csv = Source(
        source.name, text.getvalue().encode(), source.named, first_line=header.data_line
    )
    return read_csv(as_csv, replace(options, encoding=None, decimal="point"))


def _header(name: str, lines: Iterator[tuple[int, str]]) -> _Header:
    names: list[str] = []
    for number, line in lines:
        if line.lower().startswith("@data"):
            return _Header(names, number)
        if line.lower().startswith("@attribute"):
            found = _ATTRIBUTE.match(line)
            if found is None or found[2].lower() == "relational":
                raise InputError(
                    f"{name}, line {number:,}: an attribute needs a name and a plain type."
                )
            names.append(_unquoted(found[1]))
    raise InputError(f"{name} has no @data line. It may have been cut short.")


def _cells(line: str, place: str) -> list[str]:
    if line[0] == "{":
        raise InputError(
            f"{place}: sparse ARFF is not read. Convert it with Weka's SparseToNonSparse."
        )
    cells = _split_quoted(line, place) if re.search("['\"\t]", line) else line.split(",")
    return ["" if cell.strip() == "?" else _unquoted(cell.strip()) for cell in cells]


def _split_quoted(line: str, place: str) -> list[str]:
    cells = []
    position = 0
    while found := _CELL.match(line, position):
        cell, delimiter = found.groups()
        cells.append(cell)
        if not delimiter:
            return cells
        position = found.end()
    raise InputError(f"{place}: a quote is left open or out of place.")


def _unquoted(cell: str) -> str:
    return re.sub(r"\\(.)", r"\1", cell[1:-1]) if cell[:1] in ("'", '"') else cell
