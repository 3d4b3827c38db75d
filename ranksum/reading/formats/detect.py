"""Which reader a file goes to. Its content decides, and not its name."""

import re
from collections.abc import Iterator

from ranksum.errors import InputError, NoReadingError, UnknownFormatError
from ranksum.reading.files.text import opening
from ranksum.reading.files.unpack import Source, is_workbook
from ranksum.reading.formats import arff, smartctl_json, smartctl_text, smartd_log
from ranksum.reading.formats.csv_table import read_csv
from ranksum.reading.formats.parquet_table import is_parquet, read_parquet
from ranksum.reading.formats.reports import Report, ata_values
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import Table
from ranksum.smart import ata_pages

_PAGE = re.compile(r"(.*?)(identify|data|thresholds)\.bin", re.DOTALL)
_NOT_READINGS = {
    r"\A# smartd state file": "is smartd's state file, which holds no history",
    r"\A/\*\s+\* drivedb\.h": "is smartmontools' drive database",
}


def read_tables(source: Source, options: ReadOptions) -> Iterator[Table | NoReadingError]:
    """For the formats that are a header and rows."""
    if is_parquet(source):
        return read_parquet(source, options)
    if is_workbook(source):
        from ranksum.reading.formats.workbook import read_workbook

        return read_workbook(source, options)
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnknownFormatError(
            f"{source.name} is in Office's old format. Save it as xlsx or CSV."
        )
    return (arff.read_arff if arff.is_arff(opening(source)) else read_csv)(source, options)


class Reader:
    """It remembers ATA pages until a drive's three have come."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._pages: dict[str, dict[str, Source]] = {}

    def read(self, source: Source) -> Iterator[Table | Report | InputError]:
        """An error that is yielded, and not raised, spoils only its own part of the file."""
        if (page := _PAGE.fullmatch(source.name)) and len(source.data) <= 2 * ata_pages.PAGE_BYTES:
            return self._page(page[1], page[2], source)
        text = (
            "" if is_parquet(source) or source.data.startswith(b"PK\x03\x04") else opening(source)
        )
        for pattern, reason in _NOT_READINGS.items():
            if re.search(pattern, text):
                raise UnknownFormatError(f"{source.name} {reason}.")
        if smartd_log.is_log(source.name, text):
            return smartd_log.read_log(source, self._options)
        if smartctl_json.is_json(source.name, text):
            return smartctl_json.read_json(source, self._options)
        if smartctl_text.is_report(text):
            return smartctl_text.read_text(source)
        return read_tables(source, self._options)

    def leftovers(self) -> list[str]:
        return [page.name for pages in self._pages.values() for page in pages.values()]

    def _page(self, stem: str, kind: str, source: Source) -> Iterator[Report]:
        self._pages.setdefault(stem, {})[kind] = source
        if len(self._pages[stem]) < 3:
            return
        pages = self._pages.pop(stem)
        data, thresholds = pages["data"], pages["thresholds"]
        drive = ata_pages.parse_identity(pages["identify"].data, pages["identify"].name)
        values: dict[str, float] = (
            {} if drive.rotation_rate is None else {"rotation_rate": drive.rotation_rate}
        )
        for e in ata_pages.parse_attributes(
            data.data, thresholds.data, (data.name, thresholds.name)
        ):
            values |= ata_values(
                e.number,
                e.raw,
                e.normalized,
                e.worst,
                e.threshold,
                bool(e.flags & ata_pages.PREFAILURE),
            )
        yield Report(data.name, 1, drive.serial, drive.model, None, values)
