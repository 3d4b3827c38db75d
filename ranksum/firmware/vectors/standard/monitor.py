"""The standard vectors for the monitor."""

from collections.abc import Iterator
from functools import partial

from ranksum.core.constants import ANY, GROWING, KEEP_ZEROS, LEVEL, READING_MAX, TRANSFORMS
from ranksum.firmware.vectors.case import HIGH, TENS, Case, channel, config, pseudo_random

# The plainest channel: it ranks each reading by itself.
_level = partial(channel, transform=LEVEL, window=1)


def monitor_cases() -> Iterator[Case]:
    yield from _scores()
    yield from _windows()
    yield from _transforms()
    yield from _channels()
    yield from _limits()
    yield from _latches()
    yield _thirty_attributes()


def _case(name: str, flags: str, comment: str) -> Case:
    return Case(f"monitor/{name}", flags, comment)


def _scores() -> Iterator[Case]:
    case = _case("fresh", "uncleared-window", "A new monitor is empty.")
    yield case.init(config(_level(TENS, window=5))).clear()
    case = _case("no-reference", "window-ranks", "A lone sample has rank 1.")
    yield case.init(config(_level([]))).update(5)
    case = _case("between", "search-bounds", "Samples in every gap.")
    yield case.init(config(_level(TENS))).update(5, 15, 25, 35, 45)
    for size in (1, 2, 3, 7, 8, 50):
        evens = range(2, 2 * size + 1, 2)
        odds = sorted({1, 3, size | 1, 2 * size - 1, 2 * size + 1})
        case = _case(f"search-{size}", "search-bounds", "Both ends and the middle.")
        yield case.init(config(_level(evens))).update(*odds)
    case = _case("ties", "tie-rank truncated-half-ranks", "Runs of equal references.")
    yield case.init(config(_level([1, 1, 1, 2, 5, 5, 9]))).update(1, 2, 5, 9)
    case = _case("high-bit", "signed-comparison", "Bit 31 is no sign.")
    yield case.init(config(_level(HIGH))).update(2, *HIGH)
    case = _case("wide-search", "16-bit-overflow", "Equal in their low 16 bits.")
    yield case.init(config(_level([2**16, 2**17, 2**18]))).update(1, 2**16, 2**17, 2**18, 2**19)


def _windows() -> Iterator[Case]:
    case = _case("filling", "window-ranks stale-window-slot", "A window that is not yet full.")
    yield case.init(config(_level(TENS, window=5))).update(15, 45, 5, 45)
    for window in (2, 5, 8):
        readings = [5 + 10 * gap for gap in pseudo_random(2 * window + 2, 5, window)]
        case = _case(f"sliding-{window}", "stale-window-slot", "The window turns over twice.")
        yield case.init(config(_level(TENS, window=window))).update(*readings)
    comment = "A zero takes a slot but no rank."
    case = _case("zeros-dropped", "zeros-counted stale-window-slot", comment)
    yield case.init(config(_level(TENS, window=3))).update(25, 0, 0, 0)
    case = _case("zeros-kept", "zeros-not-kept", "Zeros tie with those of the reference.")
    yield case.init(config(_level([0, 0, 3], window=3, zeros=KEEP_ZEROS))).update(0, 4, 0, 0, 0)
    case = _case("large-score", "8-bit-overflow", "One sample scores 498.")
    yield case.init(config(_level(range(1, 250)))).update(128, 300)
    case = _case("large-window", "8-bit-overflow", "The greatest sum of scores.")
    yield case.init(config(_level([1] * 125, window=125))).update(*[2] * 126)


def _transforms() -> Iterator[Case]:
    counter = config(channel(TENS, window=1))
    case = _case("first-reading", "first-reading", "An old count is not growth.")
    yield case.init(counter).update(5000)
    case = _case("increment", "transform", "Growth since the last reading.")
    yield case.init(counter).update(0, 15, 15, 50)
    case = _case("counter-falls", "wrapping-counter", "A fall is 0, and growth counts from there.")
    yield case.init(counter).update(100, 60, 75, 0, 5)
    case = _case("growing", "transform", "The level, when it has just grown.")
    yield case.init(config(channel(TENS, window=1, transform=GROWING))).update(15, 25, 25, 5, 35)
    case = _case("wide-reading", "wide-reading", "Small growth past 32 bits.")
    yield case.init(counter).update(2**32 - 5, 2**32 + 10, 2**32 + 15, 2**32 + 15)
    case = _case("widest-reading", "wide-reading", "Small growth at 48 bits.")
    yield case.init(counter).update(READING_MAX - 25, READING_MAX, READING_MAX)
    for name, transform in TRANSFORMS.items():
        case = _case(f"saturated-{name}", "wrapping-sample", "2^32 ties with 2^32 - 1.")
        case.init(config(channel(HIGH, window=1, transform=transform)))
        yield case.update(0, 2**32, 2**40 + 1)
    case = _case("missing", "missing-reading", "Neither window nor base moves.")
    yield case.init(config(channel(TENS, window=2))).update(None, 100, 115, None, None, 140, 140)


def _channels() -> Iterator[Case]:
    case = _case("weight", "weight", "Weights 3 and 0.")
    yield case.init(config(_level(TENS, weight=3), _level(TENS, weight=0))).update(25)
    case = _case("attributes", "attribute-index", "Channels in another order than readings.")
    case.init(config(_level(TENS, attribute=2), _level(TENS), _level(TENS, attribute=2)))
    yield case.update([5, 25, 45], [35, None, 15])
    case = _case("empty-reference", "search-bounds", "The next channel's reference is not read.")
    yield case.init(config(_level([]), _level([1]))).update(5)
    case = _case("heavy", "16-bit-overflow", "A contribution of 135,150.")
    yield case.init(config(_level([1] * 50, window=5, weight=255))).update(2, 2, 2, 2, 2)


def _limits() -> Iterator[Case]:
    case = _case("at-limit", "limit-inclusive", "6 is not over 6.")
    yield case.init(config(_level(TENS), limit=6)).update(20, 25)
    case = _case("over-limit", "limit-missed", "7 is over 6.")
    yield case.init(config(_level(TENS), limit=6)).update(30)
    case = _case("high-limit", "signed-comparison", "A limit with bit 31 set.")
    yield case.init(config(_level(TENS), limit=2**31)).update(45)
    case = _case("sum-heavy", "16-bit-overflow", "Only the last is over 131,072.")
    yield case.init(config(_level([1] * 50, window=5, weight=255), limit=2**17)).update(*[2] * 5)
    case = _case("sum-rule", "rule", "Neither channel is over the limit, but their sum is.")
    case.init(config(_level(TENS), _level(TENS, attribute=1), limit=11))
    yield case.update([25, 15], [25, 25])

    ored = [_level(TENS, limit=6), _level(TENS, attribute=1, limit=8)]
    case = _case("any-rule", "rule", "Only a channel's own limit counts.")
    yield case.init(config(*ored, rule=ANY, limit=0)).update([20, 30], [0, 45])
    comment = "Each on its limit, then one over."
    case = _case("any-at-limit", "limit-inclusive limit-missed", comment)
    yield case.init(config(*ored, rule=ANY)).update([25, 35], [30, 0])
    heavy = _level([1] * 50, window=5, weight=255, limit=2**17)
    case = _case("any-heavy", "16-bit-overflow", "Only the last is over 131,072.")
    yield case.init(config(heavy, rule=ANY)).update(2, 2, 2, 2, 2)
    case = _case("any-high-limit", "signed-comparison", "A limit with bit 31 set.")
    yield case.init(config(_level(TENS, limit=2**31), rule=ANY)).update(45)
    case = _case("attribute-200", "attribute-index", "An index with bit 7 set.")
    yield case.init(config(_level(TENS, attribute=200))).update([0] * 200 + [25])


def _latches() -> Iterator[Case]:
    case = _case("latch", "lost-latch", "The warning outlasts its cause.")
    yield case.init(config(_level(TENS), limit=6)).update(45, 0, 0, None)
    case = _case("clear", "clear", "Raised again while the window is over the limit.")
    case.init(config(_level(TENS, window=2), limit=6))
    yield case.update(45).clear().update(0).clear().update(0)


def _thirty_attributes() -> Case:
    channels = [
        channel(
            sorted(pseudo_random(8, 20, 7 + number)),
            attribute=number,
            transform=number % 3,
            window=1 + number % 5,
            weight=1 + number % 8,
            zeros=KEEP_ZEROS,
        )
        for number in range(30)
    ]
    case = _case("thirty-attributes", "attribute-index weight transform", "All at once.")
    case.init(config(*channels, limit=6000))
    for day in range(7):
        case.update(pseudo_random(30, 24, 100 + day))
    return case
