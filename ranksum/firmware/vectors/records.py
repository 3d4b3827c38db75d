"""The format of `vectors.json`. Each field is the key of the same name in its schema."""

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
STATE_OPS: tuple[Op, ...] = ("save", "load", "sequence", "save_changes", "resume")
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
    """The reply to a request. Unless the status is ok, it is the only key. Sums are half-ranks."""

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
    """An operation, with only the arguments that it takes."""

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
    """The facts about a profile that are in `ranksum_config.h` but not in the cases' config."""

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


# The porting mistakes that cases are flagged with. The keys are part of the format.
MISTAKES = {
    "sort-bounds": "The sort misses an end of the array, or loses a repeated value.",
    "signed-comparison": "Samples, references or limits are compared as signed. They are unsigned.",
    "ranks-from-zero": "Ranks start at 0, or are not doubled. The least value has half-rank 2.",
    "tie-rank": "Ties take their lowest or highest rank. They share the mean.",
    "truncated-half-ranks": "A mean rank that ends in a half is rounded. Keep it doubled.",
    "zeros-counted": "Zeros are ranked though the config drops them.",
    "zeros-not-kept": "Zeros are dropped though the config keeps them.",
    "8-bit-overflow": "A rank, score, rank sum or size is held in 8 bits. They need 16.",
    "16-bit-overflow": "A contribution, statistic, limit or sequence has 16 bits. They need 32.",
    "uncleared-window": "Init leaves old memory in a window, or empty slots are ranked.",
    "search-bounds": "The search of the reference is off by one, or fails at one end.",
    "window-ranks": "The window's own c(c + 1) is missing or wrong.",
    "stale-window-slot": "A sample stays in the window too long, or leaves it too soon.",
    "first-reading": "The first reading is taken as growth from zero. It has not grown.",
    "wrapping-counter": "A counter that falls gives a huge increment, or does not set a new base.",
    "transform": "Increment, level and growing are mixed up.",
    "wide-reading": "Only 32 bits of the last reading are kept. Readings have 48.",
    "wrapping-sample": "A sample over 32 bits wraps. It must saturate.",
    "missing-reading": "A missing reading moves the window or the base. It changes nothing.",
    "weight": "A channel's weight is ignored.",
    "attribute-index": "A channel reads the reading at its own position, not its attribute's.",
    "limit-inclusive": "The warning is raised at the limit. It must be strictly over.",
    "limit-missed": "The warning is not raised just over the limit.",
    "rule": "The sum and the ORed rule use each other's limits.",
    "lost-latch": "The warning drops by itself. It stays until it is cleared.",
    "clear": "Clearing must lower the warning and leave the windows alone.",
    "unchecked-input": "A bad config or argument is accepted, or refused with the wrong status.",
    "refusal-changes-state": "A refused update or load has changed the monitor.",
    "byte-order": "Saved state is in the machine's byte order. It is little-endian.",
    "state-layout": "A field of the saved state, its fingerprint or its CRC-32 is wrong.",
    "state-not-restored": "Loading misses the latch, the last reading, a window or the sequence.",
    "unchecked-state": "Damaged, blank or unknown state is accepted.",
    "other-config": "State that was saved under another config is accepted.",
    "slot-choice": "The newer whole slot is not the one loaded, perhaps when the sequence wraps.",
    "impossible-state": "A warning or a slot that no readings could give is loaded.",
    "torn-state": "A torn first save and another config's state are taken for each other.",
    "no-room": "A buffer that is too small is accepted, or one that is large enough is not.",
    "error-order": "Of two errors, the wrong one is reported.",
    "missed-save": "save_changes gives nothing, though a slot lags behind the monitor.",
    "needless-save": "save_changes gives bytes, though the slots are up to date.",
    "retuned": "Resume must take the warning and sequence of another config's state, and no more.",
}
