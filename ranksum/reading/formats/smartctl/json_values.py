"""Split another program's JSON into documents, and read their values with the types checked."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import UnionType
from typing import NamedTuple

from ranksum.documents import Json
from ranksum.errors import InputError, Place, printable, quoted
from ranksum.fleet.diagnostics import BadCells, Problem
from ranksum.reading.formats.drive_reports import COUNT_MAX

ITEMS_MAX = 300
_BROKEN_DOCUMENTS_MAX = 300
# smartctl 7.0 to 7.2 print this label for a SAS drive, even in the middle of JSON.
_BETWEEN_DOCUMENTS = re.compile(r"(?:\s|Pending defect count:(?: *\d+ Pending Defects?)?)*+")
_NEXT_DOCUMENT = re.compile(r'(?<![^\n\0])\{|\{(?=\s*"json_format_version")')


class Document(NamedTuple):
    line: int  # where it starts
    value: Json


def split_documents(file: str, text: str, first_line: int) -> Iterator[Document | Problem]:
    """Yield each JSON document in the text, or a Problem for one that is broken.

    After a broken document, reading goes on at the next one that smartctl could have begun.
    """
    decoder = json.JSONDecoder()
    line = first_line
    start = 0
    end = 0
    broken = 0
    while (gap := _BETWEEN_DOCUMENTS.match(text, end)) and gap.end() < len(text):
        line += text.count("\n", start, gap.end())
        start = gap.end()
        try:
            value, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            fault = getattr(error, "pos", start)
            place = Place(file).at_line(line + text.count("\n", start, fault))
            message = f"{place}: broken JSON ({_cause(error)}). It may have been cut short."
            if text[start] not in "{[":
                stray = text[start : start + 60].partition("\n")[0]
                message = f"{place}: {quoted(stray)} is not JSON, and is left out."
            broken += 1
            if broken > _BROKEN_DOCUMENTS_MAX:
                raise InputError(message) from error
            opening = _NEXT_DOCUMENT.search(text, start + 1)
            end = opening.start() if opening else len(text)
            yield Problem(place, message)
        else:
            yield Document(line, value)


def _cause(error: ValueError | RecursionError) -> str:
    if isinstance(error, json.JSONDecodeError):
        return error.msg
    if isinstance(error, RecursionError):
        return "it is nested too deeply"
    return "a number is too long"


@dataclass(slots=True)
class Node:
    """A value in a document. One that is absent reads as None, and so does a bad one."""

    value: Json
    place: Place
    path: str = ""
    bad_values: dict[str, Problem] = field(default_factory=dict)  # the document's, by path
    attribute: str | None = None  # if set, a bad value here affects only this attribute

    def __getitem__(self, key: str) -> "Node":
        members = self.value if type(self.value) is dict else self.of(dict, "an object") or {}
        return Node(members.get(key), self.place, f"{self.path}.{key}", self.bad_values)

    def as_attribute(self, attribute: str) -> "Node":
        """Return this node, marked so that a bad value in it costs only this attribute."""
        return Node(self.value, self.place, self.path, self.bad_values, attribute)

    def of(self, kind: type | UnionType, noun: str) -> Json:
        """Return the value if it is of this `kind`, and otherwise None.

        A value of another kind is recorded as a problem, whose message says that it is not `noun`.
        """
        if self.value is not None and not isinstance(self.value, kind):
            self.reject(noun)
            return None
        return self.value

    def reject(self, noun: str) -> None:
        """Record that the value is not the `noun` that it should be."""
        nested = isinstance(self.value, dict | list)
        shown = type(self.value).__name__ if nested else quoted(self.value)
        message = f"{self.place}: {printable(self.path[1:80])} is {shown}, not {noun}."
        kind = BadCells if self.attribute else Problem
        self.bad_values.setdefault(self.path, kind(self.place, message, attribute=self.attribute))

    def items(self) -> list["Node"]:
        found = self.of(list, "a list") or []
        if len(found) > ITEMS_MAX:
            self.reject(f"a list of at most {ITEMS_MAX}")
            return []
        return [
            Node(item, self.place, f"{self.path}[{n}]", self.bad_values)
            for n, item in enumerate(found)
        ]

    def text(self) -> str:
        return str(self.of(str | int, "text") or "")

    def flag(self) -> bool | None:
        value: bool | None = self.of(bool, "true or false")
        return value

    def count(self, most: int = COUNT_MAX) -> int | None:
        if type(self.value) is int and 0 <= self.value <= most:
            return self.value
        value = self.of(int | float, "a count")
        if value is None:
            return None
        if isinstance(value, bool) or not (0 <= value <= most and value == int(value)):
            self.reject(f"a count up to {most:,}")
            return None
        return int(value)

    def capped_count(self) -> int | None:
        """Return a count, capped at COUNT_MAX. A faulty drive can fill a counter of 128 bits."""
        if isinstance(self.value, int | float) and COUNT_MAX < self.value <= 2**128:
            return COUNT_MAX
        return self.count()

    def decimal(self) -> float | None:
        """Return a number, which may be written as text with the decimal mark of any locale."""
        if self.value is None:
            return None
        text = str(self.of(str | int | float, "a number"))
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            self.reject("a number")
            return None
        return value
