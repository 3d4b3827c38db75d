"""Which reader a file goes to. Its content decides, and not its name."""

import re
from collections.abc import Iterator

from ranksum.errors import Place, UnknownFormatError
from ranksum.fleet.diagnostics import Problem, Skip
from ranksum.reading.files.text import opening
from ranksum.reading.files.unpack import Source, is_workbook
from ranksum.reading.formats import smartd
from ranksum.reading.formats.drive_reports import DriveReport, ata_values, named_by_file
from ranksum.reading.formats.monitors import crystal_disk_info, telegraf
from ranksum.reading.formats.monitors.exporter_scrape import is_scrape, read_scrape
from ranksum.reading.formats.smartctl import json_report, text_report
from ranksum.reading.formats.smartd import state_file
from ranksum.reading.formats.tabular import arff
from ranksum.reading.formats.tabular.columnar import is_parquet, read_parquet
from ranksum.reading.formats.tabular.csv_table import read_csv
from ranksum.reading.formats.unread import other_monitor
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import Table
from ranksum.smart import ata_pages
from ranksum.smart.attributes import BAD_CHECKSUM, ROTATION_RATE

_PAGE = re.compile(r"(.*?)(identify|data|thresholds)\.bin", re.DOTALL)
_STATE_FILE = "# smartd state file"
_NOT_READINGS = {
    rf"\A{_STATE_FILE}": "is smartd's state file, which holds no history",
    r"\A/\*\s+\* drivedb\.h": "is smartmontools' drive database",
}


def read_tables(source: Source, options: ReadOptions) -> Iterator[Table | Skip]:
    """For the formats that are a header and rows."""
    if is_parquet(source):
        return read_parquet(source, options)
    if is_workbook(source):
        from ranksum.reading.formats.tabular.workbook import read_workbook

        return read_workbook(source, options)
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnknownFormatError(
            f"{source.name} is in Office's old format. Save it as xlsx or CSV."
        )
    if arff.is_arff(opening(source)):
        return arff.read_arff(source, options)
    return read_csv(source, options)


class Reader:
    """It remembers ATA pages until a drive's three have come."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._pages: dict[str, dict[str, Source]] = {}

    def read(self, source: Source) -> Iterator[Table | DriveReport | Skip | Problem]:
        """A Problem spoils only its own part of the file. An InputError spoils the rest."""
        page = _PAGE.fullmatch(source.name)
        if page and len(source.data) <= 2 * ata_pages.PAGE_BYTES:
            return self._page(page[1], page[2], source)
        binary = is_parquet(source) or source.data.startswith(b"PK\x03\x04")
        text = "" if binary else opening(source)
        state = state_file(source.name) if text.startswith(_STATE_FILE) else None
        if state is not None:
            return iter([state])
        for pattern, reason in _NOT_READINGS.items():
            if re.search(pattern, text):
                raise UnknownFormatError(f"{source.name} {reason}.")
        if is_scrape(text):
            return read_scrape(source, self._options)
        if smartd.is_log(source.name, text):
            return smartd.read_log(source, self._options)
        if telegraf.is_line_protocol(text):
            return telegraf.read_line_protocol(source)
        if crystal_disk_info.is_report(text):
            return named_by_file(crystal_disk_info.read_report(source))
        is_report = text_report.is_report(text)
        if not is_report and (other := other_monitor(source.name, text)):
            return iter([other])
        if json_report.is_json(source.name, text):
            return named_by_file(json_report.read_json(source, self._options))
        if is_report:
            return named_by_file(text_report.read_text(source))
        return read_tables(source, self._options)

    def lone_pages(self) -> list[Skip]:
        """The ATA pages that are still waiting for the rest of their drive's."""
        names = [page.name for pages in self._pages.values() for page in pages.values()]
        return [
            Skip(Place(name), f"{name} is one ATA page, without the other two.") for name in names
        ]

    def _page(self, stem: str, kind: str, source: Source) -> Iterator[DriveReport]:
        self._pages.setdefault(stem, {})[kind] = source
        if len(self._pages[stem]) == 3:
            pages = self._pages.pop(stem)
            yield _report_of_pages(pages["identify"], pages["data"], pages["thresholds"])


def _report_of_pages(identify: Source, data: Source, thresholds: Source) -> DriveReport:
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
