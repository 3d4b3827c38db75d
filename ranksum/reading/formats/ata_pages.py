"""Read the raw pages of an ATA drive.

They are saved as PREFIXidentify.bin, PREFIXdata.bin and PREFIXthresholds.bin.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ranksum.errors import Place
from ranksum.fleet.diagnostics import Skip
from ranksum.reading.files.text import FileStart
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import DriveReport, ata_values
from ranksum.reading.options import ReadOptions
from ranksum.smart import ata_pages
from ranksum.smart.attributes import BAD_CHECKSUM, ROTATION_RATE

_ENDING = re.compile(r"(identify|data|thresholds)\.bin\Z")


class Page(NamedTuple):
    prefix: str  # the start of the file's name, which a drive's three pages share
    kind: str
    source: Source


def is_page(file: FileStart) -> bool:
    source = file.source
    return len(source.data) <= 2 * ata_pages.PAGE_BYTES and bool(_ENDING.search(source.name))


def read_page(source: Source, _options: ReadOptions) -> Iterator[Page]:
    prefix, kind, _ = _ENDING.split(source.name)
    yield Page(prefix, kind, source)


class PageSets:
    """A store that keeps each drive's pages until all three have been read."""

    def __init__(self) -> None:
        self._waiting: dict[str, dict[str, Source]] = defaultdict(dict)

    def add(self, page: Page) -> Iterator[DriveReport]:
        """Yield the drive's report if this is its third page."""
        self._waiting[page.prefix][page.kind] = page.source
        if len(self._waiting[page.prefix]) == 3:
            yield _report(**self._waiting.pop(page.prefix))

    def incomplete(self) -> list[Skip]:
        """Return a Skip for each page that is still waiting for the others."""
        names = [page.name for pages in self._waiting.values() for page in pages.values()]
        return [
            Skip(Place(name), f"{name} is one ATA page, without the other two.") for name in names
        ]


def _report(identify: Source, data: Source, thresholds: Source) -> DriveReport:
    drive = ata_pages.parse_identity(identify.data, identify.name)
    entries = ata_pages.parse_attributes(data.data, thresholds.data, (data.name, thresholds.name))
    values: dict[str, float] = {}
    if drive.rotation_rate is not None:
        values[ROTATION_RATE] = drive.rotation_rate
    if ata_pages.has_bad_checksum(thresholds.data):
        values[BAD_CHECKSUM] = 1
    for entry in entries:
        values |= ata_values(
            entry.number,
            raw=entry.raw,
            normalized=entry.normalized,
            worst=entry.worst,
            threshold=entry.threshold,
            prefailure=bool(entry.flags & ata_pages.PREFAILURE),
        )
    return DriveReport(data.name, 1, drive.serial, drive.model, time=None, values=values)
