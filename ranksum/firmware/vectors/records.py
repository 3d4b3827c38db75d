"""The parts of `vectors.json`. Each field is the key of the same name in its schema."""

from typing import Literal, Required, TypedDict

from ranksum.core.config import ConfigFields

Op = Literal["sort", "rank", "sum", "init", "update", "clear", "save", "load"]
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


class Request(TypedDict, total=False):
    """An operation, and those of the arguments that it takes."""

    op: Required[Op]
    values: list[int]
    zeros: int
    warning: list[int]
    reference: list[int]
    config: ConfigFields
    readings: list[int | None]
    slots: list[str]  # in hexadecimal


class Step(Request):
    expect: Result


class Vector(TypedDict):
    """One case: steps to run in order, and the mistakes that it catches."""

    id: str
    flags: list[str]
    comment: str
    steps: list[Step]


Suite = TypedDict(
    "Suite",
    {
        "$schema": str,
        "format": Literal["ranksum-vectors"],
        "version": int,
        "flags": dict[str, str],
        "cases": list[Vector],
    },
)
