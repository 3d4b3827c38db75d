"""Store what `nightly` remembers between runs: what it has told, and what it has yet to deliver."""

import os
from pathlib import Path
from typing import Literal, NotRequired, TypedDict, get_args

from ranksum.documents import Json, dump_document, load_document, record_schema
from ranksum.errors import InputError
from ranksum.notices import notify
from ranksum.output import write_private_text

Level = Literal["ok", "watch", "unknown", "warning", "failing"]
LEVELS: tuple[Level, ...] = get_args(Level)  # mildest first
_FILE = ".told.json"  # readers of the history pass over a name that starts with a dot


class ToldFinding(TypedDict):
    """One finding that the operator has been told of."""

    level: Level  # the worst that was told
    last_seen: int


class ToldDrive(TypedDict):
    """The facts that the operator has been told of one drive. Times are seconds since 1970."""

    serial: str
    model: str
    level: Level  # at the last run
    findings: dict[str, ToldFinding]  # by what each is about
    counts: dict[str, float]  # by attribute, when it was last told
    told_at: int


class Message(TypedDict):
    """One message, which is kept until every address has taken it."""

    title: str
    body: str
    level: Level
    time: int
    delivered_to: list[str]  # a hash of each address


class Record(TypedDict):
    """The contents of the file that `nightly` keeps between runs."""

    format: str
    version: int
    drives: list[ToldDrive]
    present: NotRequired[list[str]]  # the serials that were there at the last run
    problems: dict[str, int]  # when each was last told, by its text without dates
    undelivered: list[Message]
    tests_started: dict[str, int]  # by the kind of self-test and the serial


def _map_of(values: Json) -> Json:
    return {"type": "object", "additionalProperties": values}


_TEXT = {"type": "string"}
_TIME = {"type": "integer", "minimum": 0, "maximum": 2**35}
_LEVEL = {"enum": list(LEVELS)}
_DRIVE = record_schema(
    serial=_TEXT,
    model=_TEXT,
    level=_LEVEL,
    findings=_map_of(record_schema(level=_LEVEL, last_seen=_TIME)),
    counts=_map_of({"type": "number"}),
    told_at=_TIME,
)
_MESSAGE = record_schema(
    title=_TEXT,
    body=_TEXT,
    level=_LEVEL,
    time=_TIME,
    delivered_to={"type": "array", "items": _TEXT},
)
_SCHEMA = record_schema(
    format={"const": "ranksum-told"},
    version={"enum": [1]},
    drives={"type": "array", "items": _DRIVE},
    problems=_map_of(_TIME),
    undelivered={"type": "array", "items": _MESSAGE},
    tests_started=_map_of(_TIME),
)
_SCHEMA["properties"]["present"] = {"type": "array", "items": _TEXT}  # it may be left out


def load_record(folder: Path) -> Record:
    """Return the record. If it is damaged, return an empty one, so that all is told again."""
    if os.path.lexists(folder / _FILE):
        try:
            record: Record = load_document(folder / _FILE, _SCHEMA, "All will be told again.")
        except InputError as error:
            notify(str(error))
        else:
            return record
    return Record(
        format="ranksum-told", version=1, drives=[], problems={}, undelivered=[], tests_started={}
    )


def save_record(folder: Path, record: Record) -> None:
    """Save the record privately, since a hash of an address could give away its password."""
    write_private_text(folder / _FILE, dump_document(record))


def note_acknowledged(folder: Path, serial: str) -> None:
    """Record that a drive no longer alarms, so that an alarm at the next run counts as news."""
    record = load_record(folder)
    for told in record["drives"]:
        if told["serial"] == serial:
            told["level"] = "watch"
            save_record(folder, record)
