"""The standard vectors for the sorting path and the monitor.

Each case relies only on what earlier ones have shown, so the first to fail names the mistake.
An id is never reused for other inputs.
"""

from collections.abc import Iterator
from itertools import accumulate

from ranksum.core.config import ChannelFields, ConfigFields
from ranksum.core.constants import READING_MAX, SAMPLE_MAX, TRANSFORMS
from ranksum.firmware.vectors.case import Case, channel, config

LEVEL, GROWING = TRANSFORMS["level"], TRANSFORMS["growing"]
KEEP_ZEROS = ANY = 1
TENS = (10, 20, 30, 40)
HIGH = (1, 2**31 - 1, 2**31, SAMPLE_MAX)


def scattered(count: int, below: int, seed: int) -> list[int]:
    """Not from a library's generator, whose stream could change under a stable id."""
    states = accumulate(range(count), lambda state, _: state * 48271 % (2**31 - 1), initial=seed)
    return [state % below for state in list(states)[1:]]


def _level(
    reference: tuple[int, ...] | range = TENS, window: int = 1, **fields: int
) -> ChannelFields:
    return channel(reference, transform=LEVEL, window=window, **fields)


def sorting_cases() -> Iterator[Case]:
    for name, flags, values in (
        ("empty", "sort-bounds", []),
        ("one", "sort-bounds", [7]),
        ("reversed", "sort-bounds", [5, 4, 3, 2, 1]),
        ("repeats", "sort-bounds", [2, 0, 2, 1, 0, 2]),
        ("largest", "sort-bounds", scattered(250, 256, 1)),
        ("high-bit", "signed-comparison", list(reversed(HIGH))),
    ):
        yield Case(f"sort/{name}", flags, "Ascending, as unsigned.").step("sort", values=values)
    for name, flags, comment, values in (
        ("distinct", "ranks-from-zero", "Ranks 1, 2 and 3, doubled.", [3, 5, 9]),
        ("three-tied", "tie-rank", "Ranks 2, 3 and 4 share 3.", [1, 4, 4, 4, 8]),
        ("two-tied", "truncated-half-ranks", "Ranks 1 and 2 share 1.5.", [4, 4, 8, 9, 9]),
        ("largest", "8-bit-overflow", "Half-ranks reach 500.", list(range(250))),
    ):
        yield Case(f"rank/{name}", flags, comment).step("rank", values=values)
    yield Case("sum/paper", "tie-rank", "Table II of Hughes et al. 2002: R is 79.").sum(
        [1, 2, 2, 3, 5, 7], [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 4]
    )
    yield Case("sum/half", "truncated-half-ranks", "R is 1.5.").sum([4], [4])
    yield Case("sum/empty", "sort-bounds", "Either set may be empty.").sum([], [1]).sum([3, 1], [])
    yield Case("sum/zeros-dropped", "zeros-counted", "Zeros take no rank in either set.").sum(
        [0, 0, 0, 0, 1], [0] * 50
    )
    yield Case("sum/zeros-kept", "zeros-not-kept", "Zeros tie.").sum([0, 1], [0, 0, 2], KEEP_ZEROS)
    yield Case("sum/high-bit", "signed-comparison", "Bit 31 is no sign.").sum([2**31], HIGH)
    yield Case("sum/default-size", "8-bit-overflow", "R is 265.").sum([9] * 5, [1] * 50)
    yield Case("sum/largest", "8-bit-overflow signed-comparison", "62,750 needs all 16 bits.").sum(
        [1] * 250, []
    )


def monitor_cases() -> Iterator[Case]:
    def case(name: str, flags: str, comment: str, *channels: ChannelFields, **fields: int) -> Case:
        return Case(f"monitor/{name}", flags, comment).init(config(*channels, **fields))

    yield case("fresh", "uncleared-window", "A new monitor is empty.", _level(window=5)).step(
        "clear"
    )
    yield case("no-reference", "window-ranks", "A lone sample has rank 1.", _level(())).update(5)
    yield case("between", "search-bounds", "Samples in every gap.", _level()).update(
        5, 15, 25, 35, 45
    )
    for size in (1, 2, 3, 7, 8, 50):
        reference = range(2, 2 * size + 1, 2)
        gaps = sorted({1, 3, size | 1, 2 * size - 1, 2 * size + 1})
        yield case(
            f"search-{size}", "search-bounds", "Both ends and the middle.", _level(reference)
        ).update(*gaps)
    yield case(
        "ties",
        "tie-rank truncated-half-ranks",
        "Runs of equal references.",
        _level((1, 1, 1, 2, 5, 5, 9)),
    ).update(1, 2, 5, 9)
    yield case("high-bit", "signed-comparison", "Bit 31 is no sign.", _level(HIGH)).update(2, *HIGH)
    yield case(
        "filling",
        "window-ranks stale-window-slot",
        "A window that is not yet full.",
        _level(window=5),
    ).update(15, 45, 5, 45)
    for window in (2, 5, 8):
        yield case(
            f"sliding-{window}",
            "stale-window-slot",
            "The window turns over twice.",
            _level(window=window),
        ).update(*(5 + 10 * step for step in scattered(2 * window + 2, 5, window)))
    yield case(
        "zeros-dropped",
        "zeros-counted stale-window-slot",
        "A zero takes a slot but no rank.",
        _level(window=3),
    ).update(25, 0, 0, 0)
    yield case(
        "zeros-kept",
        "zeros-not-kept",
        "Zeros tie with those of the reference.",
        _level((0, 0, 3), 3, zeros=KEEP_ZEROS),
    ).update(0, 4, 0, 0, 0)
    yield case(
        "large-score", "8-bit-overflow", "One sample scores 498.", _level(range(1, 250))
    ).update(128, 300)
    yield case(
        "large-window", "8-bit-overflow", "The greatest sum of scores.", _level((1,) * 125, 125)
    ).update(*[2] * 126)

    counter = channel(TENS, window=1)
    yield case("first-reading", "first-reading", "An old count is not growth.", counter).update(
        5000
    )
    yield case("increment", "transform", "Growth since the last reading.", counter).update(
        0, 15, 15, 50
    )
    yield case(
        "counter-falls", "wrapping-counter", "A fall is 0, and growth counts from there.", counter
    ).update(100, 60, 75, 0, 5)
    yield case(
        "growing",
        "transform",
        "The level, when it has just grown.",
        channel(TENS, window=1, transform=GROWING),
    ).update(15, 25, 25, 5, 35)
    yield case("wide-reading", "wide-reading", "Small growth past 32 bits.", counter).update(
        2**32 - 5, 2**32 + 10, 2**32 + 15, 2**32 + 15
    )
    yield case("widest-reading", "wide-reading", "Small growth at 48 bits.", counter).update(
        READING_MAX - 25, READING_MAX, READING_MAX
    )
    for name, transform in TRANSFORMS.items():
        yield case(
            f"saturated-{name}",
            "wrapping-sample",
            "2^32 ties with 2^32 - 1.",
            channel(HIGH, window=1, transform=transform),
        ).update(0, 2**32, 2**40 + 1)
    yield case(
        "missing", "missing-reading", "Neither window nor base moves.", channel(TENS, window=2)
    ).update(None, 100, 115, None, None, 140, 140)
    yield case("weight", "weight", "Weights 3 and 0.", _level(weight=3), _level(weight=0)).update(
        25
    )
    yield case(
        "attributes",
        "attribute-index",
        "Channels in another order than readings.",
        _level(attribute=2),
        _level(),
        _level(attribute=2),
    ).update([5, 25, 45], [35, None, 15])
    yield case(
        "heavy", "16-bit-overflow", "A contribution of 135,150.", _level((1,) * 50, 5, weight=255)
    ).update(*[2] * 5)

    pair = (_level(), _level(attribute=1))
    yield case("at-limit", "limit-inclusive", "6 is not over 6.", _level(), limit=6).update(20, 25)
    yield case("over-limit", "limit-missed", "7 is over 6.", _level(), limit=6).update(30)
    yield case(
        "high-limit", "signed-comparison", "A limit with bit 31 set.", _level(), limit=2**31
    ).update(45)
    yield case(
        "sum-rule", "rule", "Neither channel is over the limit, but their sum is.", *pair, limit=11
    ).update([25, 15], [25, 25])
    ored = (_level(limit=6), _level(attribute=1, limit=8))
    yield case(
        "any-rule", "rule", "Only a channel's own limit counts.", *ored, rule=ANY, limit=0
    ).update([20, 30], [0, 45])
    yield case(
        "any-at-limit",
        "limit-inclusive limit-missed",
        "Each on its limit, then one over.",
        *ored,
        rule=ANY,
    ).update([25, 35], [30, 0])
    heavy = _level((1,) * 50, 5, weight=255, limit=2**17)
    yield case(
        "any-heavy", "16-bit-overflow", "Only the last is over 131,072.", heavy, rule=ANY
    ).update(*[2] * 5)
    yield case(
        "attribute-200", "attribute-index", "An index with bit 7 set.", _level(attribute=200)
    ).update([0] * 200 + [25])
    yield case("latch", "lost-latch", "The warning outlasts its cause.", _level(), limit=6).update(
        45, 0, 0, None
    )
    yield (
        case(
            "clear",
            "clear",
            "Raised again while the window is over the limit.",
            _level(window=2),
            limit=6,
        )
        .update(45)
        .step("clear")
        .update(0)
        .step("clear")
        .update(0)
    )

    thirty = [
        channel(
            sorted(scattered(8, 20, 7 + i)),
            attribute=i,
            transform=i % 3,
            window=1 + i % 5,
            weight=1 + i % 8,
            zeros=KEEP_ZEROS,
        )
        for i in range(30)
    ]
    yield case(
        "thirty-attributes", "attribute-index weight transform", "All at once.", *thirty, limit=6000
    ).update(*(scattered(30, 24, 100 + day) for day in range(7)))


def refusal_cases() -> Iterator[Case]:
    def case(name: str, comment: str) -> Case:
        return Case(f"refused/{name}", "unchecked-input", comment)

    yield case("sort-251", "More than 250 values.").step("sort", values=[1] * 251)
    yield case("rank-unsorted", "Ranks need sorted values.").step("rank", values=[2, 1])
    yield case("sum-251", "More than 250 samples together.").sum([1], [1] * 250)
    yield case("sum-zeros", "An unknown zeros setting.").sum([1], [1], zeros=2)
    bad: dict[str, ConfigFields] = {
        "no-channels": config(),
        "no-attributes": config(channel(), attribute_count=0),
        "rule": config(channel(), rule=2),
        "window-0": config(channel(window=0)),
        "pool-251": config(channel([1] * 246)),
        "pool-256": config(channel([1] * 6, window=250)),
        "transform": config(channel(transform=3)),
        "zeros": config(channel(zeros=2)),
        "attribute": config(channel(attribute=1), attribute_count=1),
        "unsorted-reference": config(channel([1, 3, 2])),
        "zero-in-reference": config(channel([0, 1])),
        "last-channel": config(channel(TENS), channel(window=0)),
    }
    for name, fields in bad.items():
        yield (
            case(name, "A bad config, after which updates are refused too.").init(fields).update(1)
        )
    two = config(channel(TENS), channel(TENS, attribute=1))
    yield case("reading-count", "One reading for two attributes.").init(two).update([1])
    yield case("reading-49-bits", "Too large, yet not missing.").init(two).update([0, 2**48])
    yield (
        Case(
            "refused/whole-update", "refusal-changes-state", "The good reading is not taken either."
        )
        .init(two)
        .update([0, 0], [15, 2**48], [25, 25], [2**48, 40], [50, 50])
    )
