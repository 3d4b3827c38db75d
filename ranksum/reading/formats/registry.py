"""List the formats, and send each file to the reader of its format."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from ranksum.errors import Place, UnknownFormatError
from ranksum.reading.files.text import FileStart
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats import ata_pages, history, smartd, unsupported
from ranksum.reading.formats.drive_reports import ReportItem
from ranksum.reading.formats.monitors import crystal_disk_info, exporter_scrape, telegraf
from ranksum.reading.formats.smartctl import json_report, text_report
from ranksum.reading.formats.tabular import arff, columnar, csv_table, workbook
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import Table

Item = Table | ReportItem | history.LastRun  # what a file holds


class Evidence(IntEnum):
    """The strength of the evidence by which a format recognises its files."""

    FALLBACK = 0  # it accepts any file
    LIKENESS = 1  # a syntax that others share, or a line that they may quote
    OWN_LINE = 2  # a line that only this program writes
    SIGNATURE = 3  # the file's first bytes or first line, or a name that the format prescribes


class Format(NamedTuple):
    """A format of file, with the functions that recognise it and read it."""

    name: str
    evidence: Evidence
    recognise: Callable[[FileStart], bool]
    read: Callable[[Source, ReadOptions], Iterable[Item | ata_pages.Page]]
    is_table: bool = False  # it has a header and rows, so it can list failures or errors too
    # For parallel.py: read small files as one table, or return None if they need `read`.
    read_batch: Callable[[Sequence[Source], ReadOptions], Table | None] | None = None
    batch_key: Callable[[Source], bytes] | None = None  # files with equal keys share a batch


def _is_unsupported(file: FileStart) -> bool:
    """Return whether the file is another monitor's output and holds no report of smartctl's.

    smartd's messages often stand beside such a report, which can be read.
    """
    return unsupported.is_unsupported(file) and not text_report.is_report(file)


def _is_smartctl_json(file: FileStart) -> bool:
    return json_report.is_json(file) and not _is_unsupported(file)


def _is_smartctl_text(file: FileStart) -> bool:
    return not json_report.is_json(file) and text_report.is_report(file)


def _refused(name: str, signature: bytes, reason: str) -> Format:
    """Return the row of a kind of file that is recognised only to say why it is not read."""

    def refuse(source: Source, _options: ReadOptions) -> Iterable[Table]:
        raise UnknownFormatError(f"{source.name} {reason}.")

    def recognise(file: FileStart) -> bool:
        return re.match(signature, file.source.data) is not None

    return Format(name, Evidence.SIGNATURE, recognise, refuse, is_table=True)


FORMATS = (
    Format("smartctl JSON", Evidence.LIKENESS, _is_smartctl_json, json_report.read_json),
    Format("smartctl text", Evidence.LIKENESS, _is_smartctl_text, text_report.read_text),
    Format("history", Evidence.SIGNATURE, history.is_year, history.read_year),
    Format("ATA page", Evidence.SIGNATURE, ata_pages.is_page, ata_pages.read_page),
    Format(
        "smartd log",
        Evidence.SIGNATURE,
        smartd.is_log,
        smartd.read_log,
        read_batch=smartd.read_single_log,
    ),
    Format("smartd state", Evidence.SIGNATURE, smartd.is_state_file, smartd.read_state_file),
    Format("scrape", Evidence.SIGNATURE, exporter_scrape.is_scrape, exporter_scrape.read_scrape),
    Format("Telegraf", Evidence.OWN_LINE, telegraf.is_line_protocol, telegraf.read_line_protocol),
    Format(
        "CrystalDiskInfo",
        Evidence.OWN_LINE,
        crystal_disk_info.is_report,
        crystal_disk_info.read_report,
    ),
    Format("unsupported monitor", Evidence.LIKENESS, _is_unsupported, unsupported.read_unsupported),
    Format(
        "Parquet", Evidence.SIGNATURE, columnar.is_parquet, columnar.read_parquet, is_table=True
    ),
    Format("xlsx", Evidence.SIGNATURE, workbook.is_xlsx, workbook.read_workbook, is_table=True),
    Format("ARFF", Evidence.SIGNATURE, arff.is_arff, arff.read_arff, is_table=True),
    Format(
        "plain CSV",
        Evidence.SIGNATURE,
        csv_table.is_plain_csv,
        csv_table.read_csv,
        is_table=True,
        read_batch=csv_table.read_together,
        batch_key=csv_table.first_line,
    ),
    Format("CSV", Evidence.FALLBACK, lambda _file: True, csv_table.read_csv, is_table=True),
    _refused("xls", rb"\xd0\xcf\x11\xe0", "is in Office's old format. Save it as xlsx or CSV"),
    _refused("drivedb.h", rb"/\*\s+\* drivedb\.h", "is smartmontools' drive database"),
)


class Reader:
    """A reader of files in any format.

    Use one for a whole series of files, since a drive's ATA pages come in three files.
    """

    def __init__(self, options: ReadOptions, *, tables_only: bool = False) -> None:
        self._options = options
        formats = (each for each in FORMATS if each.is_table or not tables_only)
        # The strongest evidence wins. Names break a tie, so the order of the rows never does.
        self._formats = sorted(formats, key=lambda each: (-each.evidence, each.name))
        self.pages = ata_pages.PageSets()

    def format_of(self, source: Source) -> Format:
        file = FileStart(source, self._options)
        return next(each for each in self._formats if each.recognise(file))

    def read(self, source: Source, found: Format | None = None) -> Iterator[Item]:
        """Yield what the file holds. Reading goes on after a Problem, and ends at an InputError."""
        try:
            for item in (found or self.format_of(source)).read(source, self._options):
                if isinstance(item, ata_pages.Page):
                    yield from self.pages.add(item)
                else:
                    yield item
        except UnknownFormatError:
            # The caller skips a file that nobody named, which must not hide a drive.
            if source.expected or not unsupported.holds_drive_data(source):
                raise
            yield unsupported.unsupported_data(Place(source.name))
