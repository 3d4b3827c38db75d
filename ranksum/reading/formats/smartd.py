"""Read smartd's attribute logs, for ATA, SCSI and NVMe drives. The file's name gives the drive."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple, cast

import numpy as np
import polars as pl

from ranksum.durations import HOUR
from ranksum.errors import Place, UnknownFormatError, counted, listed
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.diagnostics import Problem, Skip, UnreadFile
from ranksum.fleet.identity import smartd_spelled
from ranksum.reading.files.text import FileStart, check_line_lengths, text_pieces, wide_encoding
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import COUNT_MAX, BadValues
from ranksum.reading.formats.tabular.csv_table import delimiters_by_line
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import check_width
from ranksum.reading.tables.table import DRIVE, LINE, MODEL, TIME, Origin, Table, logged_table

# smartd puts _ for all punctuation in a model and a serial, but leaves a SCSI vendor as it is.
_NAME = re.compile(
    r"(?:(?:attrlog|smartd)\.(?P<vendor>[^-]{1,8}-)|.*\.)?(?P<drive>\w[\w ]*(?:-[\w ]*)*?)(-n\d+)?"
    r"\.(?P<protocol>ata|scsi|nvme)\.(?:csv|state|json)(?:[.~-].*)?",
    re.ASCII | re.IGNORECASE,
)


_STAMP = r"[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2};"
_NORMALIZED = r"[0-9]{1,3}"
_RAW = r"[0-9]{1,18}"
_NUMBER = r"-?[0-9]{1,39}(?:\.[0-9]{1,6})?"
_ATA = rf"[ \t]+[0-9]{{1,3}};{_NORMALIZED};{_RAW};"
_NAMED = rf"[ \t]+[a-z][a-z0-9-]{{0,60}};{_NUMBER};"
_WHOLE_LINE = f"^{_STAMP}(?:(?:{_ATA})+|(?:{_NAMED})+)$"
# As above, but with anything for a value. A colon would be the time of a line that ran into this.
_ANY_ATA = r"\t([0-9]{1,3});([^;:\t]*);([^;:\t]*);"
_ANY_NAMED = r"\t([a-z][a-z0-9-]{0,60});([^;:\t]*);"
_WHOLE_BUT_FOR_VALUES = f"^{_STAMP}(?:(?:{_ANY_ATA})+|(?:{_ANY_NAMED})+)$"


class SmartdName(NamedTuple):
    serial: str
    model: str
    protocol: str


def smartd_name(file: str) -> SmartdName | None:
    """Return the drive that a file's name gives, or None if the name has no serial."""
    found = _NAME.fullmatch(PurePath(file).name)
    if found is None:
        return None
    drive = (found["vendor"] or "") + found["drive"]
    if not found.string.lower().startswith(("attrlog.", "smartd.")):
        drive = _without_prefix(drive, found["protocol"].lower())
    model, dash, serial = drive.rpartition("-")
    if not dash or not serial:
        return None
    return SmartdName(smartd_spelled(serial), smartd_spelled(model), found["protocol"].lower())


def _without_prefix(drive: str, protocol: str) -> str:
    """Remove the user's prefix from the MODEL-SERIAL part of a file's name.

    smartd's -A and -s take any prefix, and put nothing between it and the model.
    """
    parts = re.sub("^(attrlog|smartd)[_-]?", "", drive).split("-")
    own_parts = 3 if protocol == "scsi" else 2
    # Hyphens in a model become _, so any part before a model that has _ must be prefix.
    while len(parts) > own_parts and (
        parts[0] == parts[0].lower() or (protocol != "scsi" and "_" in parts[-2])
    ):
        del parts[0]
    return "-".join(parts)


def json_state_name(file: str, device_info: str) -> SmartdName | None:
    """Return the drive that smartd's JSON state is about, or None if it names none.

    The drive is named in the line `device_info`, and in the file's name.
    """
    if not device_info:
        return None
    name = smartd_name(file)
    serial = re.search(r"S/N: ?([^,]+)", device_info)
    if serial is None:
        return name
    if name is None:
        return SmartdName(serial[1].strip(), device_info.partition(",")[0].strip("[] "), "")
    return name._replace(serial=serial[1].strip())


def is_state_file(file: FileStart) -> bool:
    return file.text.startswith("# smartd state file")


def read_state_file(source: Source, _options: ReadOptions) -> Iterator[Attempt]:
    """Yield an attempt for the drive that a state file is named after.

    The file has no readings, but it shows that the drive exists.
    """
    message = f"{source.name} is smartd's state file, which holds no history."
    name = smartd_name(source.name)
    if name is None:
        raise UnknownFormatError(message)
    yield Attempt("unlogged", Place(source.name), message, serial=name.serial, model=name.model)


def is_log(file: FileStart) -> bool:
    name = file.source.name
    text = file.text
    if re.match(rf"\s*{_STAMP}({_ATA}|{_NAMED}|{_ANY_ATA}|{_ANY_NAMED})", text):
        return True
    # An empty or damaged log has no header, as a table of that name would.
    has_no_header = re.match(r'[\s"]*(\d|\Z)', text) is not None
    if "attrlog." in name.lower() and PurePath(name).name.lower().startswith("attrlog."):
        return has_no_header or re.search(_STAMP, text) is not None
    return has_no_header and ".csv" in PurePath(name).suffixes and smartd_name(name) is not None


def read_log(source: Source, options: ReadOptions) -> Iterator[Table | Skip | Problem]:
    """Yield a table for each piece of the log, and then its problems.

    A damaged line, such as a crash leaves, loses only that reading. A bad value loses only itself.
    """
    origin = Origin(source.name, respelled=True)
    damaged: list[int] = []
    last_whole = 0
    last_time = None
    bad_values = BadValues(source.name)
    last_bad_day = None
    for piece in text_pieces(source):
        lines = _lines(piece, wide_encoding(source) or "utf-8-sig")
        well_formed = lines["text"].str.contains(_WHOLE_LINE)
        if not well_formed.all():
            repairable = ~well_formed & lines["text"].str.contains(_WHOLE_BUT_FOR_VALUES)
            rows = lines.filter(repairable).select(LINE, "text").rows()
            repaired = [_without_bad_values(text, line, bad_values) for line, text in rows]
            texts = lines["text"].scatter(
                repairable.arg_true(), pl.Series(repaired, dtype=pl.String)
            )
            lines = lines.with_columns(texts)
            well_formed |= repairable
            bad_days = lines[TIME].filter(repairable).dt.truncate("1d").dt.epoch("s")
            last_bad_day = cast(int | None, bad_days.max()) or last_bad_day
        in_range = lines[TIME].dt.year().is_between(1970, 2199).fill_null(False)
        whole = well_formed & in_range
        # A drive that reports nothing still gets a line with the time.
        only_time = lines["text"].str.contains(f"^{_STAMP}$")
        damaged += lines[LINE].filter(~whole & ~only_time).to_list()
        times = lines[TIME].filter(in_range).dt.epoch("s")
        if len(times):
            last_time = times[-1]
        if whole.any():
            last_whole = lines[LINE].filter(whole)[-1]
            frame = _columns(lines.filter(whole), source.name).with_columns(_labels(source.name))
            yield logged_table(origin, frame, options.wanted)
    # A log is never rewritten, so each problem is dated, which lets it expire.
    yield from (replace(problem, day=last_bad_day) for problem in bad_values.problems())
    if damaged:
        yield _damaged_lines_problem(source.name, damaged, last_whole, last_time)
    elif not last_whole:
        yield Skip(Place(source.name), f"{source.name}: the log has no readings yet.")


def _without_bad_values(text: str, line: int, bad_values: BadValues) -> str:
    """Return the line with each bad value made empty."""

    def checked(attribute: str, value: str, pattern: str) -> str:
        if re.fullmatch(pattern, value):
            return value
        bad_values.add(line, attribute, value)
        return ""

    repaired = text.partition("\t")[0]
    for number, normalized_text, raw_text in re.findall(_ANY_ATA, text):
        normalized = checked(f"smart_{int(number)}_normalized", normalized_text, _NORMALIZED)
        raw = checked(f"smart_{int(number)}_raw", raw_text, _RAW)
        repaired += f"\t{number};{normalized};{raw};"
    for label, value in re.findall(_ANY_NAMED, text):
        attribute = _attribute_name(label, nvme="critical-warning" in text)
        repaired += f"\t{label};{checked(attribute, value, _NUMBER)};"
    return repaired


def read_single_log(batch: Sequence[Source], options: ReadOptions) -> Table | None:
    """Return the table of a batch of one log, or None if there is more to report than a table."""
    first, *more = read_log(batch[0], options)
    return first if isinstance(first, Table) and not more else None


def _labels(file: str) -> list[pl.Expr]:
    """Return the DRIVE and MODEL columns, taken from the file's name."""
    name = smartd_name(file)
    if name is None:
        return [pl.lit(f"(blank) {file}").alias(DRIVE), pl.lit("").alias(MODEL)]
    return [pl.lit(name.serial).alias(DRIVE), pl.lit(name.model).alias(MODEL)]


def _lines(piece: Source, encoding: str) -> pl.DataFrame:
    """Return the LINE, text and TIME of each line that is not empty or a copy of an earlier one."""
    text = piece.data.decode(encoding, "replace").replace("\0", "")
    if "\n" not in text:
        text = text.replace("\r", "\n")
    check_line_lengths(piece, text.encode())
    stamp = pl.col("text").str.head(19)
    time = stamp.str.to_datetime("%Y-%m-%d %H:%M:%S", strict=False, time_unit="ms")
    return (
        pl.Series("text", [text])
        .str.split("\n")
        .explode()
        .to_frame()
        .with_row_index(LINE, offset=piece.first_line)
        .with_columns(pl.col("text").str.strip_chars())
        .filter(pl.col("text") != "")
        .unique("text", keep="first", maintain_order=True)
        .with_columns(time.alias(TIME))
    )


def _damaged_lines_problem(
    file: str, damaged: list[int], last_whole: int, last_time: int | None
) -> Skip | Problem:
    """Report the `damaged` lines. `last_whole` is the last line that was read, or 0."""
    word = "line" if len(damaged) == 1 else "lines"
    numbers = listed((f"{line:,}" for line in damaged[:9]), 8)
    place = Place(file, f"{word} {numbers}")
    problem = f"{place}: {counted(len(damaged), 'line')} of the log cut short or damaged"
    if not last_whole:
        return Problem(place, f"{problem}, and no others. Use the log as smartd wrote it.")
    # One torn last line is a crash or a write in progress. Several may hide the latest readings.
    if sum(line > last_whole for line in damaged) > 1:
        return UnreadFile(place, f"{problem}, and left out.", day=last_time)
    return Skip(place, f"{problem}, and left out.")


def _columns(lines: pl.DataFrame, name: str) -> pl.DataFrame:
    """Parse whole lines into a frame of LINE, TIME and the attributes.

    Lines with the same number of fields are parsed together. Nearly always that is all of them.
    """
    all_text = _text(lines)
    shapes = lines.with_columns(
        fields=delimiters_by_line(all_text, ";"),
        ata=pl.col("text").str.contains(rf"^{_STAMP}\s+[0-9]"),
    )
    check_width(range(shapes["fields"].to_numpy().max()), name)
    parts = []
    for (fields, ata), alike in shapes.group_by("fields", "ata", maintain_order=True):
        body = all_text if alike.height == lines.height else _text(alike)
        nvme = "critical-warning" in alike["text"][0]
        attributes = _attributes(_cells(body, fields, ata), ata, nvme, name)
        parts.append(alike.select(LINE, TIME).hstack(attributes))
    frame = parts[0] if len(parts) == 1 else pl.concat(parts, how="diagonal_relaxed").sort(LINE)
    return frame.with_columns(_in_written_order(frame[TIME]))


def _cells(body: bytes, fields: int, ata: bool) -> pl.DataFrame:
    """Split lines into columns named by position. The first is the time, and the last is empty."""
    inner = pl.Int64 if ata else pl.String
    kinds = [pl.String, *[inner] * (fields - 1), pl.String]
    schema = {str(position): kind for position, kind in enumerate(kinds)}
    return pl.read_csv(body, has_header=False, separator=";", schema=schema).rechunk()


def _attributes(cells: pl.DataFrame, ata: bool, nvme: bool, name: str) -> list[pl.Series]:
    """Return a column for each attribute that is labelled in the cells.

    A label is followed by two values for ATA, or else by one. Its position may vary by line.
    """
    keys = range(1, cells.width - 1, 3 if ata else 2)
    keyed = pl.col([str(key) for key in keys])
    is_constant = cells.select((keyed == keyed.first()).all()).row(0)
    columns: dict[str, pl.Series] = {}
    for key, same in zip(keys, is_constant, strict=True):
        labels = cells[str(key)]
        distinct = labels[:1] if same else labels.unique(maintain_order=True)
        for label in distinct:
            if ata:
                values = _ata_columns(label, cells, key)
            else:
                values = _named_column(label.strip(), cells[str(key + 1)], nvme)
            for title, column in values.items():
                if not same:
                    column = column.scatter((labels != label).arg_true(), None)
                if title in columns:
                    column = columns[title].fill_null(column)
                columns[title] = column
        check_width(columns, name)
    return [column.alias(title) for title, column in columns.items()]


def _text(lines: pl.DataFrame) -> bytes:
    stream = io.BytesIO()
    lines.select("text").write_csv(stream, include_header=False, quote_style="never")
    return stream.getvalue()


def _ata_columns(number: int, cells: pl.DataFrame, key: int) -> dict[str, pl.Series]:
    return {
        f"smart_{number}_normalized": cells[str(key + 1)].clone(),
        f"smart_{number}_raw": cells[str(key + 2)].clone(),
    }


def _attribute_name(label: str, nvme: bool) -> str:
    nvme = nvme or label.startswith(("media-", "available-", "percentage-", "num-err", "unsafe-"))
    prefix = "nvme" if nvme else "scsi"
    return f"{prefix}_{label.replace('-', '_')}"


def _named_column(label: str, cells: pl.Series, nvme: bool) -> dict[str, pl.Series]:
    kind = pl.Float64 if cells.str.contains(".", literal=True).any() else pl.Int64
    counts = cells.cast(kind, strict=False)
    # NVMe's counters have 128 bits, and a faulty drive can fill them.
    too_large = counts.is_null() & cells.is_not_null()
    return {_attribute_name(label, nvme): counts.set(too_large, COUNT_MAX)}


def _in_written_order(times: pl.Series) -> pl.Series:
    """Move times forward where the clock went back an hour, so that the readings stay in order.

    From smartd 7.1 the time is local, so an hour comes twice when summer time ends.
    """
    seconds = times.dt.epoch("s").to_numpy()
    places = np.arange(len(seconds))
    rising = np.maximum.accumulate(seconds - places) + places
    # A longer step back is a clock that was set, or logs that were joined out of order.
    chosen = np.where(rising - seconds <= HOUR + 60, rising, seconds)
    return pl.Series(TIME, 1000 * chosen).cast(pl.Datetime("ms"))
