"""smartd's attribute logs, for ATA, SCSI and NVMe drives. The file's name says which drive."""

import io
import re
from collections.abc import Iterator
from pathlib import PurePath

import numpy as np
import polars as pl

from ranksum.durations import HOUR
from ranksum.errors import InputError, NoReadingError, UnreadDriveError, counted, listed
from ranksum.reading.files.text import check_line_lengths, text_pieces, wide_encoding
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.regular_csv import delimiters_by_line
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import check_width
from ranksum.reading.tables.table import DRIVE, LINE, MODEL, TIME, Origin, Table, logged_table

_NAME = re.compile(
    r"(?:.*\.)?(\w+(?:-\w*)+?)(-n\d+)?\.(ata|scsi|nvme)\.csv(?:[.-].*)?", re.ASCII | re.IGNORECASE
)
_STAMP = r"[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2};"
_ATA = r"[ \t]+[0-9]{1,3};[0-9]{1,3};[0-9]{1,18};"
_NAMED = r"[ \t]+[a-z][a-z0-9-]{0,60};-?[0-9]{1,18}(?:\.[0-9]{1,6})?;"


def is_log(name: str, text: str) -> bool:
    if re.match(rf"\s*{_STAMP}({_ATA}|{_NAMED})", text):
        return True
    # An empty or damaged log has no header, as a table of that name would.
    return PurePath(name).name.lower().startswith("attrlog.") and bool(
        re.match(r'[\s"]*(\d|\Z)', text) or re.search(_STAMP, text)
    )


def read_log(source: Source, options: ReadOptions) -> Iterator[Table | InputError]:
    """A damaged line, as a crash leaves, costs only its own reading."""
    found = _NAME.fullmatch(PurePath(source.name).name)
    *makers, serial = found[1].split("-") if found else [f"(blank) {source.name}"]
    damaged: list[int] = []
    whole = 0  # the last sound line
    for piece in text_pieces(source):
        text = piece.data.decode(wide_encoding(source) or "utf-8-sig", "replace").replace("\0", "")
        check_line_lengths(
            piece, text.encode() if "\n" in text else text.replace("\r", "\n").encode()
        )
        lines = (
            pl.Series("text", [text])
            .str.split("\n" if "\n" in text else "\r")
            .explode()
            .to_frame()
            .with_row_index(LINE, offset=piece.first_line)
            .with_columns(pl.col("text").str.strip_chars())
            .filter(pl.col("text") != "")
            .unique("text", keep="first", maintain_order=True)
            .with_columns(
                pl.col("text")
                .str.head(19)
                .str.to_datetime("%Y-%m-%d %H:%M:%S", strict=False, time_unit="ms")
                .alias(TIME)
            )
        )
        sound = lines["text"].str.contains(f"^{_STAMP}(?:(?:{_ATA})+|(?:{_NAMED})+)$") & lines[
            TIME
        ].dt.year().is_between(1970, 2199).fill_null(False)
        # A drive that reports nothing still gets a line with the time.
        damaged += lines[LINE].filter(~sound & ~lines["text"].str.contains(f"^{_STAMP}$")).to_list()
        if sound.any():
            frame = _columns(lines.filter(sound), source.name)
            whole = lines[LINE].filter(sound)[-1]
            labels = (
                pl.lit(serial or f"(blank) {source.name}").alias(DRIVE),
                pl.lit("_".join(makers)).alias(MODEL),
            )
            yield logged_table(
                Origin(source.name, respelled=True), frame.with_columns(labels), options.wanted
            )
    if damaged:
        where = (
            f"{source.name}, line{'s' * (len(damaged) > 1)} "
            f"{listed((f'{n:,}' for n in damaged[:9]), 8)}"
        )
        problem = f"{where}: {counted(len(damaged), 'line')} of the log cut short or damaged"
        # One torn line at the end is a crash or a write in progress. More may hide the present.
        kind = UnreadDriveError if sum(line > whole for line in damaged) > 1 else NoReadingError
        yield (
            kind(f"{problem}, and left out.")
            if whole
            else InputError(f"{problem}, and no others. Use the log as smartd wrote it.")
        )
    elif not whole:
        yield NoReadingError(f"{source.name}: the log has no readings yet.")


def _columns(lines: pl.DataFrame, name: str) -> pl.DataFrame:
    """Lines with as many fields are parsed together. Nearly always that is all of them."""
    whole = _text(lines)
    shapes = lines.with_columns(
        fields=delimiters_by_line(whole, ";"), ata=pl.col("text").str.contains(f"^{_STAMP}{_ATA}")
    )
    check_width(range(shapes["fields"].to_numpy().max()), name)
    parts = []
    for (fields, ata), alike in shapes.group_by("fields", "ata", maintain_order=True):
        keys = range(1, fields, 3 if ata else 2)
        schema = {
            str(n): pl.String if not ata or n in (0, fields) else pl.Int64
            for n in range(fields + 1)
        }
        body = whole if alike.height == lines.height else _text(alike)
        cells = pl.read_csv(body, has_header=False, separator=";", schema=schema).rechunk()
        columns: dict[str, pl.Series] = {}
        keyed = pl.col([str(key) for key in keys])
        steady = cells.select((keyed == keyed.first()).all()).row(0)
        for key, same in zip(keys, steady, strict=True):
            labels = cells[str(key)]
            for label in labels[:1] if same else labels.unique(maintain_order=True):
                values = (
                    _ata(label, cells, key)
                    if ata
                    else _named(
                        label.strip(), cells[str(key + 1)], "critical-warning" in alike["text"][0]
                    )
                )
                for title, column in values.items():
                    if not same:
                        column = column.scatter((labels != label).arg_true(), None)
                    columns[title] = (
                        columns[title].fill_null(column) if title in columns else column
                    )
            check_width(columns, name)
        parts.append(
            alike.select(LINE, TIME).hstack([c.alias(title) for title, c in columns.items()])
        )
    frame = pl.concat(parts, how="diagonal_relaxed").sort(LINE) if parts[1:] else parts[0]
    return frame.with_columns(_in_written_order(frame[TIME]))


def _text(lines: pl.DataFrame) -> bytes:
    stream = io.BytesIO()
    lines.select("text").write_csv(stream, include_header=False, quote_style="never")
    return stream.getvalue()


def _ata(number: int, cells: pl.DataFrame, key: int) -> dict[str, pl.Series]:
    return {
        f"smart_{number}_normalized": cells[str(key + 1)].clone(),
        f"smart_{number}_raw": cells[str(key + 2)].clone(),
    }


def _named(label: str, cells: pl.Series, nvme: bool) -> dict[str, pl.Series]:
    nvme = nvme or label.startswith(("media-", "available-", "percentage-", "num-err", "unsafe-"))
    kind = pl.Float64 if cells.str.contains(".", literal=True).any() else pl.Int64
    return {
        f"{'nvme' if nvme else 'scsi'}_{label.replace('-', '_')}": cells.cast(kind, strict=False)
    }


def _in_written_order(times: pl.Series) -> pl.Series:
    """From version 7.1 the time is local, so an hour can come twice. Its readings stay in order."""
    seconds = times.dt.epoch("s").to_numpy()
    places = np.arange(len(seconds))
    rising = np.maximum.accumulate(seconds - places) + places
    # A longer step back is a clock that was set, or logs that were joined out of order.
    chosen = np.where(rising - seconds <= HOUR + 60, rising, seconds)
    return pl.Series(TIME, 1000 * chosen).cast(pl.Datetime("ms"))
