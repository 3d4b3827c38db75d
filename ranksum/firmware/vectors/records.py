"""The parts of `vectors.json`. Each field is the key of the same name in its schema."""

from typing import Literal, NotRequired, Required, TypedDict

from ranksum.core.config import ConfigFields

Op = Literal[
    "sort",
    "rank",
    "sum",
    "init",
    "update",
    "clear",
    "save",
    "load",
    "contributions",
    "sequence",
    "save_changes",
    "resume",
]
# In the order of their values in ranksum.h.
Status = Literal[
    "ok",
    "bad_argument",
    "bad_size",
    "bad_option",
    "bad_attribute",
    "bad_reference",
    "bad_reading",
    "no_room",
    "bad_state",
    "other_config",
]


class Result(TypedDict, total=False):
    """Unless the status is ok, it stands alone. Sums are in half-ranks."""

    status: Required[Status]
    values: list[int]
    half_ranks: list[int]
    sum: int
    statistic: int
    warning: bool
    contributions: list[int]
    state: str  # in hexadecimal
    sequence: int


class Request(TypedDict, total=False):
    """An operation, and those of the arguments that it takes."""

    op: Required[Op]
    values: list[int]
    zeros: int
    warning: list[int]
    reference: list[int]
    config: ConfigFields
    readings: list[int | None]
    slots: list[str | None]  # in hexadecimal
    words: int  # of memory
    size: int  # bytes of room for the state
    count: int  # of contributions


class Step(Request):
    expect: Result


class Vector(TypedDict):
    """One case: steps to run in order, and the mistakes that it catches."""

    id: str
    flags: list[str]
    comment: str
    protocol: NotRequired[int]  # the version that a port must speak, if it is over 1
    steps: list[Step]


class ProfileFacts(TypedDict):
    """What `ranksum_config.h` says of a profile, beyond the config that the cases hold."""

    interval_seconds: int
    attributes: list[str]


Suite = TypedDict(
    "Suite",
    {
        "$schema": str,
        "format": Literal["ranksum-vectors"],
        "version": int,
        "flags": dict[str, str],
        "cases": list[Vector],
        "profile": NotRequired[ProfileFacts],
    },
)
