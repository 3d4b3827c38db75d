"""Open files, unpack archives and compression, and give their bytes a piece at a time."""

import bz2
import gzip
import io
import lzma
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, NamedTuple

from ranksum.errors import InputError
from ranksum.reading.files.find import STANDARD_INPUT, FoundFile, is_hidden

PIECE_BYTES = 32 << 20
WHOLE_BYTES_MAX = 512 << 20
# A year of Backblaze's CSVs shrinks about 10-fold, and a silent simulated fleet about 200-fold.
EXPANSION_MAX = 500
EXPANSION_ALLOWANCE = 64 << 20
NESTING_MAX = 4
# The comment of a zip that `collect` wrote is this text, followed by a version number.
HISTORY_MARK = "ranksum history "
_COMMENT_BYTES = 40
_QUOTED_LINES_MAX = 100  # how far a piece's end moves back to get out of a quoted cell

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_UNPACK_ERRORS = (
    EOFError,
    OSError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)
_DATA_NAME = re.compile(r"\.(csv|tsv|parquet|pq|arff|xlsx)(\.(gz|bz2|xz|zst))?$", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """The bytes of one file, once it has been unpacked.

    `data` is the first piece. `rest` streams the remainder, and is None if there is no more.
    """

    name: str
    data: bytes
    named: bool  # the user named it, so it was not just found in a folder or an archive
    rest: IO[bytes] | None = None
    path: Path | None = None  # if it is a plain file, which can be read again
    first_line: int = 1

    @property
    def expected(self) -> bool:
        """Return whether the file must be data: the user named it, or it has a table's suffix."""
        return self.named or _DATA_NAME.search(self.name) is not None

    def whole(self, most: int = WHOLE_BYTES_MAX) -> "Source":
        """Return the source with all its bytes in `data`. Raise InputError if over `most`."""
        if self.rest is None and len(self.data) <= most:
            return self
        pieces = [self.data]
        size = len(self.data)
        while size <= most and (piece := self._next_piece()):
            pieces.append(piece)
            size += len(piece)
        if size > most:
            raise InputError(
                f"{self.name} is over {most >> 20:,} MiB, the most for a file of its kind. Split "
                "it."
            )
        return replace(self, data=b"".join(pieces), rest=None)

    def pieces(self, quoted: bool = False) -> Iterator["Source"]:
        """Yield the file in pieces of about the same size, each made of whole lines.

        If `quoted`, a cell in quotes may hold line ends, so a piece's end moves back to avoid one.
        """
        data = self.data
        line = self.first_line
        while more := self._next_piece():
            line_end = b"\n" if b"\n" in data else b"\r"
            # A CR at the very end may be half of a CRLF.
            searched = len(data) if line_end == b"\n" else len(data) - 1
            cut = data.rfind(line_end, 0, searched) + 1
            if cut == 0:
                raise InputError(
                    f"{self.name}, line {line:,}: over {PIECE_BYTES >> 20} MiB, too long for a "
                    "line."
                )
            if quoted:
                cut = _outside_quotes(data, cut, line_end)
            yield replace(self, data=data[:cut], rest=None, path=None, first_line=line)
            line += data.count(line_end, 0, cut)
            data = data[cut:] + more
        yield replace(self, data=data, rest=None, path=None, first_line=line)

    def _next_piece(self) -> bytes:
        return b"" if self.rest is None else self.rest.read(PIECE_BYTES)


def _outside_quotes(data: bytes, cut: int, line_end: bytes) -> int:
    """Return the last start of a line, up to `cut`, that has no quote left open before it."""
    for _ in range(_QUOTED_LINES_MAX):
        if data.count(b'"', 0, cut) % 2 == 0:
            break
        earlier = data.rfind(line_end, 0, cut - 1) + 1
        if earlier == 0:
            break
        cut = earlier
    return cut


class _Member(NamedTuple):
    """A file that is packed in another."""

    name: str
    stream: IO[bytes]


class HeldFile(FoundFile):
    """Bytes that are read as a file would be, though they are on no disk."""

    data: bytes

    @classmethod
    def of(cls, name: str, data: bytes) -> "HeldFile":
        file = cls(Path(name), named=True)
        file.data = data
        return file


def open_sources(file: FoundFile) -> Iterator[Source]:
    """Yield the file itself, or each of the files packed in it.

    Each source must be used before the next is asked for.
    """
    if isinstance(file, HeldFile):
        yield Source(str(file.path), file.data, file.named)
        return
    path = file.path
    piped = str(path) == STANDARD_INPUT
    name = "standard input" if piped else str(path)
    try:
        with nullcontext(sys.stdin.buffer) if piped else path.open("rb") as stream:
            if piped or not path.is_file():
                limit = UnpackLimit(name, size=0)
                source = _source(name, _CountedStream(name, stream, limit.count_packed), file.named)
            else:
                limit = UnpackLimit(name, path.stat().st_size)
                source = _source(name, _CountedStream(name, stream), file.named, limit.size)
                source = replace(source, path=path)
            yield from _unpack(source, limit, depth=0)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}.") from error


@dataclass
class UnpackLimit:
    """A count of the bytes unpacked from a file, which refuses far too many for its `size`."""

    name: str
    size: int
    unpacked: int = 0

    def count_unpacked(self, count: int) -> None:
        self.unpacked += count
        if self.unpacked > EXPANSION_ALLOWANCE + EXPANSION_MAX * self.size:
            raise InputError(
                f"{self.name} unpacks to over {EXPANSION_MAX:,} times its size, far more than "
                "readings do. If it is what you meant, unpack it first."
            )

    def count_packed(self, count: int) -> None:
        """Add to the size of a pipe, which is known only as it is read."""
        self.size += count


class _CountedStream(io.BytesIO):
    """A stream that gives `head` and then the bytes of another stream.

    It counts that stream's bytes, and turns its faults into InputError.
    """

    def __init__(
        self,
        name: str,
        stream: IO[bytes] | None,
        count: Callable[[int], None] | None = None,
        head: bytes = b"",
    ) -> None:
        super().__init__(head)
        self._name = name
        self._stream = stream
        self._count = count

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(size)
        wanted = -1 if size is None or size < 0 else size - len(data)
        if self._stream is None or not wanted:
            return data
        with _as_input_error(self._name):
            more = self._stream.read(wanted)
        if self._count is not None:
            self._count(len(more))
        return data + more


@contextmanager
def _as_input_error(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _UNPACK_ERRORS as error:
        raise InputError(
            f"{name} is truncated or damaged ({error}). Copy or download it again."
        ) from error
    except (RuntimeError, ValueError) as error:
        raise InputError(f"{name} cannot be unpacked ({error}). Unpack it.") from error


def _source(name: str, stream: IO[bytes], named: bool, size: int = 0) -> Source:
    """Read the first piece. Asking for only the likely `size` lets the allocator reuse memory."""
    data = stream.read(min(size, PIECE_BYTES))
    if len(data) < PIECE_BYTES and (more := stream.read(1)):
        data += more + stream.read(PIECE_BYTES - len(data) - 1)
    return Source(name, data, named, stream if len(data) == PIECE_BYTES else None)


def _unpack(source: Source, limit: UnpackLimit, depth: int) -> Iterator[Source]:
    if depth > NESTING_MAX:
        raise InputError(f"{source.name} is packed over {NESTING_MAX} layers deep. Unpack it.")
    members = _members(source, limit)
    if members is None:
        yield source
        return
    with _as_input_error(source.name):
        for name, stream in members:
            # Compression keeps the file's name, and an archive's members have their own.
            named = source.named and name == source.name
            inner = _source(name, _CountedStream(name, stream, limit.count_unpacked), named)
            yield from _unpack(inner, limit, depth + 1)


def _from_start(source: Source) -> IO[bytes]:
    return _CountedStream(source.name, source.rest, head=source.data)


def _members(source: Source, limit: UnpackLimit) -> Iterator[_Member] | None:
    """Return the files that are packed in the source, or None if it is not packed."""
    for magic, opener in _COMPRESSIONS.items():
        if re.match(magic, source.data):
            return iter([_Member(source.name, opener(_from_start(source)))])
    if source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None if is_workbook(source) or is_history(source) else _zip_members(source, limit)
    if source.data[257:263] in (b"ustar\0", b"ustar "):
        return _tar_members(source)
    if source.data.startswith(b"\x28\xb5\x2f\xfd"):
        raise InputError(f"{source.name} is Zstandard, which is not read. Unpack it with zstd -d.")
    return None


def is_workbook(source: Source) -> bool:
    if not source.data.startswith(b"PK\x03\x04") or (source.rest and not source.path):
        return False
    with (
        _as_input_error(source.name),
        zipfile.ZipFile(source.path or io.BytesIO(source.data)) as archive,
    ):
        return "xl/workbook.xml" in archive.namelist()


def is_history(source: Source) -> bool:
    """Return whether this is a year's file from `collect`, going by the zip's closing comment."""
    mark = re.compile(rf"{HISTORY_MARK}\d+\Z".encode())
    if not source.data.startswith(b"PK"):
        return False
    if source.rest is None or source.path is None:
        return mark.search(source.data[-_COMMENT_BYTES:]) is not None
    with _as_input_error(source.name), zipfile.ZipFile(source.path) as archive:
        return mark.match(archive.comment) is not None


def _zip_members(source: Source, limit: UnpackLimit) -> Iterator[_Member]:
    with zipfile.ZipFile(source.path or io.BytesIO(source.whole().data)) as archive:
        members = sorted(archive.infolist(), key=lambda member: member.filename)
        # Check a copy of the limit, since the bytes are counted again as they are read.
        replace(limit).count_unpacked(sum(member.file_size for member in members))
        for member in members:
            if not member.is_dir() and not is_hidden(member.filename):
                # Python unpacks a block of bzip2 or LZMA with no bound, whatever size is declared.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(f"{source.name} is a zip that is not deflated. Unpack it.")
                with archive.open(member) as stream:
                    yield _Member(f"{source.name}/{member.filename}", stream)


def _tar_members(source: Source) -> Iterator[_Member]:
    with tarfile.open(fileobj=_from_start(source), mode="r|") as archive:
        for member in archive:
            stream = archive.extractfile(member) if member.isfile() else None
            if stream is not None and not is_hidden(member.name):
                yield _Member(f"{source.name}/{member.name}", stream)
