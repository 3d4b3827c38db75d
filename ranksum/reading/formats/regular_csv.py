"""Delimited text in which every line is one whole row, which Polars can be trusted with."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.reading.tables.columns import Layout
from ranksum.reading.tables.table import FAILURE, frame_names
from ranksum.smart.attributes import LOW_BITS_PACKED, smart_field

_STRETCH = 1 << 21  # bytes, so that the masks stay small


class RegularRows(NamedTuple):
    frame: pl.DataFrame
    counts: list[int]  # of the rows from each text


def read_regular(
    texts: Sequence[bytes], delimiter: str, layout: Layout, plain_numbers: bool, skip: int = 0
) -> RegularRows | None:
    """The rows of all the texts after `skip` lines of each. `plain_numbers` have a decimal point.

    None if any is irregular: Polars would fill a short row with nulls, and cut a long one.
    """
    width = len(layout.header)
    delimiters = [delimiters_by_line(text, delimiter) for text in texts]
    counts = [len(own) - skip for own in delimiters]
    if min(counts) < 1 or any((own != width - 1).any() for own in delimiters):
        return None
    quoted = [text for text in texts if b'"' in text]
    if not all(_quotes_are_tidy(text, delimiter) for text in quoted):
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
    data = np.frombuffer(text, np.uint8)
    marks = np.zeros(len(data) // 64 + 1, "<u8")  # a bit for each delimiter
    found = [np.zeros(0, np.int64)]
    for start in range(0, len(data), _STRETCH):
        stretch = data[start : start + _STRETCH]
        bits = np.packbits(stretch == ord(delimiter), bitorder="little")
        marks.view(np.uint8)[start // 8 :][: len(bits)] = bits
        found.append(start + np.flatnonzero(stretch == ord("\n")))
    if not text.endswith(b"\n"):
        found.append(np.array([len(data)]))
    ends = np.concatenate(found)
    # Before a line's end come the marks up to the end of its word, less the later ones in that.
    later = np.bitwise_count(marks[ends >> 6] >> (ends & 63).astype(np.uint64))
    before = np.cumsum(np.bitwise_count(marks), dtype=np.int64)[ends >> 6] - later
    counts: NDArray[np.int64] = np.diff(before, prepend=0)
    return counts


def _quotes_are_tidy(body: bytes, delimiter: str) -> bool:
    """Whether each pair of quotes encloses one whole cell. Polars can crash on a stray one."""
    text = np.frombuffer(b"\n" + body + b"\n", np.uint8)
    quotes = np.flatnonzero(text == ord('"'))
    outside = np.concatenate([text[quotes[0::2] - 1], text[quotes[1::2] + 1]])
    if len(quotes) % 2 or not np.isin(outside, list(f"{delimiter}\r\n".encode())).all():
        return False
    # A delimiter between quotes would have been counted as the end of a cell.
    return not (np.searchsorted(quotes, np.flatnonzero(text == ord(delimiter))) % 2).any()


def _needs_text(frame: pl.DataFrame, texts: Sequence[bytes]) -> bool:
    """Whether floats may have lost digits, or hidden that a spreadsheet rounded a packed value."""
    peaks = frame.select(pl.col(pl.Float64).max()).to_dicts()
    peak_of = {name: peak or 0 for name, peak in peaks[0].items()} if peaks else {}
    if any(peak >= 2**53 for peak in peak_of.values()):
        return True
    packed = any(peak_of.get(name, 0) >= 2**16 for name in LOW_BITS_PACKED)
    return packed and any(map(_has_exponent, texts))


def _has_exponent(text: bytes) -> bool:
    # One letter at a time, because a search for a set of letters is many times slower.
    return any(
        letter in text and re.search(letter + rb"\+?\d\d?(?![\dA-Za-z])", text)
        for letter in (b"e", b"E")
    )
