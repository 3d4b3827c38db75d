"""Convert bytes in any usual encoding and with any line ends to UTF-8 with LF or CRLF."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ranksum.errors import InputError, UnknownFormatError
from ranksum.notices import notify
from ranksum.reading.files.unpack import Source
from ranksum.reading.options import ReadOptions

LINE_BYTES_MAX = 1 << 20
_START_BYTES = 1 << 16
_REPORT_BYTES_MAX = 64 << 20
_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}[mK]")  # as grep and wrappers add for a terminal
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def is_binary(source: Source) -> bool:
    return source.data[:400].count(0) > 2 and wide_encoding(source) is None


def utf8_text(source: Source, encoding: str | None, *, keep_nuls: bool = False) -> bytes:
    """Return the source's text as UTF-8, with LF or CRLF line ends.

    A NUL byte raises InputError, unless the caller asks to `keep_nuls` and deals with them itself.
    """
    data = source.data
    encoding = _encoding_by_bom(data) or encoding or _unmarked_utf16(data[:400])
    if encoding is None and is_binary(source) and not keep_nuls:
        raise UnknownFormatError(f"{source.name} is not text, Parquet, xlsx or an archive of them.")
    if encoding is not None or not data.isascii():
        data = _decode(source, encoding).lstrip("\ufeff").encode(errors="replace")
    if has_odd_line_ends(data):
        data = re.sub(rb"\r+\n|\r", b"\n", data)
    position = data.find(b"\0")
    if position >= 0 and not keep_nuls:
        line = data.count(b"\n", 0, position) + source.first_line
        raise InputError(
            f"{source.name}, line {line:,}: there is a NUL byte, as a crash leaves in a file. "
            "Remove the damaged line."
        )
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def has_odd_line_ends(data: bytes) -> bool:
    """Return whether there is a CR that no LF follows."""
    if b"\r" not in data:
        return False
    text = np.frombuffer(data, np.uint8)
    after_returns = text[1:][text[:-1] == ord("\r")]
    return data.endswith(b"\r") or bool((after_returns != ord("\n")).any())


@dataclass
class FileStart:
    """The start of a file, from which its format is recognised."""

    source: Source
    options: ReadOptions

    @cached_property
    def text(self) -> str:
        """Return the first lines, roughly decoded.

        Parquet and xlsx give no text, because their cells could look like another format's lines.
        """
        if self.source.data.startswith((b"PAR1", b"PK\x03\x04")):
            return ""
        return lenient_text(self.source, _START_BYTES).replace("\r", "\n")


def report_text(source: Source) -> str:
    """Return all of a text report, with LF line ends and no colour codes."""
    text = lenient_text(source.whole(_REPORT_BYTES_MAX))
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    check_line_lengths(source, text.encode())
    return _COLOUR.sub("", text)


def lenient_text(source: Source, length: int | None = None) -> str:
    """Decode the first `length` bytes, or the first piece. What is not Unicode is replaced."""
    return source.data[:length].decode(wide_encoding(source) or "utf-8-sig", "replace")


def wide_encoding(source: Source) -> str | None:
    """Return the encoding if it is UTF-16 or UTF-32, which cannot be split at line-end bytes."""
    encoding = _encoding_by_bom(source.data) or _unmarked_utf16(source.data[:400])
    return None if encoding == "utf-8-sig" else encoding


def text_pieces(source: Source, quoted: bool = False) -> Iterator[Source]:
    """Yield the text in pieces of whole lines, or in one piece if it is UTF-16 or UTF-32."""
    return iter([source.whole()]) if wide_encoding(source) else source.pieces(quoted)


def check_line_lengths(source: Source, data: bytes) -> None:
    """Raise InputError for a huge line or a flood of empty ones. For speed, it only samples."""
    probes = range(LINE_BYTES_MAX // 2, len(data), LINE_BYTES_MAX // 2)
    crowded = [probe for probe in probes if data.count(b"\n", probe - 256, probe) > 64]
    if len(crowded) > 8:
        raise InputError(f"{source.name} has over 4 MiB of empty lines. Remove them.")
    for probe in probes:
        start = data.rfind(b"\n", max(0, probe - LINE_BYTES_MAX - 1), probe) + 1
        if (
            len(data) - start > LINE_BYTES_MAX
            and data.find(b"\n", start, start + LINE_BYTES_MAX + 1) < 0
        ):
            line = source.first_line + data.count(b"\n", 0, start)
            raise InputError(
                f"{source.name}, line {line:,}: over {LINE_BYTES_MAX:,} bytes, too long for a line."
            )


def _encoding_by_bom(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode(source: Source, encoding: str | None) -> str:
    try:
        return source.data.decode(encoding or "utf-8")
    except UnicodeError as error:
        problem = error
    if encoding is None:
        try:
            text = source.data.decode("cp1252")
        except UnicodeError:
            pass
        else:
            notify(
                f"{source.name} is not UTF-8, and is read as Windows-1252. If names look wrong, "
                "name its code page with --encoding."
            )
            return text
    line = source.data.count(b"\n", 0, getattr(problem, "start", 0)) + source.first_line
    raise InputError(
        f"{source.name}, line {line:,}: the text is not {encoding or 'UTF-8'}. If the file is "
        "whole, name its encoding with --encoding."
    )
