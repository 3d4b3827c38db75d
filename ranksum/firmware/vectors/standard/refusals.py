"""The standard vectors for what the core must refuse, and with which status."""

from collections.abc import Iterator

from ranksum.firmware.vectors.case import TENS, Case, channel, config

_BAD_CONFIGS = {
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
    "wide-unsorted-reference": config(channel([2**16 + 1, 2])),
    "high-unsorted-reference": config(channel([1, 2**31, 2])),
}


def refusal_cases() -> Iterator[Case]:
    yield _refusal("sort-251", "More than 250 values.").sort([1] * 251)
    yield _refusal("rank-unsorted", "Ranks need sorted values.").rank([2, 1])
    yield _refusal("rank-wide-unsorted", "Order takes 32 bits.").rank([2**16, 1]).rank([2**31, 1])
    yield _refusal("rank-251", "More than 250 values.").rank([1] * 251)
    yield _refusal("sum-251-warning", "More than 250 in one set.").sum([1] * 251, [])
    yield _refusal("sum-251", "More than 250 samples together.").sum([1], [1] * 250)
    yield _refusal("sum-zeros", "An unknown zeros setting.").sum([1], [1], zeros=2)
    for name, bad in _BAD_CONFIGS.items():
        case = _refusal(name, "A bad config, after which updates are refused too.")
        yield case.init(bad).update(1)
    two = config(channel(TENS), channel(TENS, attribute=1))
    yield _refusal("reading-count", "One reading for two attributes.").init(two).update([1])
    yield _refusal("reading-49-bits", "Too large, yet not missing.").init(two).update([0, 2**48])
    yield _refusal("extra-reading", "Three readings, or none.").init(two).update([1, 2, 3], [])
    case = _refusal("unused-reading", "A reading that no channel takes is checked too.")
    case.init(config(channel(attribute=1), attribute_count=3))
    yield case.update([2**48, 0, 0], [0, 0, 2**52], [0, 0, 2**48 + 2**32 - 1])
    comment = "The good reading is not taken either."
    case = Case("refused/whole-update", "refusal-changes-state", comment)
    yield case.init(two).update([0, 0], [15, 2**48], [25, 25], [2**48, 40], [50, 50])


def _refusal(name: str, comment: str) -> Case:
    return Case(f"refused/{name}", "unchecked-input", comment)


_TWO = config(channel(TENS, window=2), channel(TENS, window=3))
_WORDS = 11
_BYTES = 42


def buffer_size_cases() -> Iterator[Case]:
    case = _room("init", "no-room", "It needs 11 words, and a failure ends the monitor.")
    for words in (0, 4, 5, _WORDS, _WORDS - 1):
        case.init(_TWO, words).update(0)
    yield case
    case = _room("spare-words", "no-room", "Words that it does not need are not saved.")
    case.init(_TWO, 256).update(0, 25).save()
    yield case
    case = _room("save", "no-room", "It needs 42 bytes, and a failure is not counted.")
    case.init(_TWO)
    for size in (0, _BYTES - 1, _BYTES, 256):
        case.save(size)
        case.sequence()
    yield case
    case = _room("save-changes", "no-room", "Room matters only when there is something to save.")
    case.init(_TWO)
    for size in (_BYTES - 1, _BYTES, 0, 256, 0):
        case.save_changes(size)
        case.sequence()
    yield case
    case = _room("contributions", "unchecked-input", "The count is that of the channels.")
    yield case.init(_TWO).update(0, 25).contributions(1).contributions(2).contributions(3)
    case = _room("no-monitor", "unchecked-input", "After a failed init, each call is refused.")
    state = case.init(_TWO).save()
    case.init(_TWO, 0).clear().contributions(2).load(state).resume(state, None).save(0)
    case.save_changes(0)
    yield case


def _room(name: str, flags: str, comment: str) -> Case:
    return Case(f"room/{name}", flags, comment, protocol=2)


# Each is named for its two faults. The first is the one that must be reported.
_TWO_FAULT_CONFIGS = {
    "no-channels-then-rule": config(rule=2),
    "rule-then-window": config(channel(window=0), rule=2),
    "window-then-transform": config(channel(window=0, transform=3)),
    "pool-then-zeros": config(channel([1] * 6, window=245, zeros=2)),
    "transform-then-reference": config(channel([2, 1], transform=3)),
    "zeros-then-reference": config(channel([2, 1], zeros=2)),
    "reference-then-attribute": config(channel([2, 1], attribute=1), attribute_count=1),
    "first-channel-then-second": config(channel(attribute=1), channel(window=0), attribute_count=1),
}


def precedence_cases() -> Iterator[Case]:
    """Yield the cases for which error wins when a request has two faults."""
    yield _precedence("rank-size-then-order").rank([2] + [1] * 250)
    yield _precedence("sum-size-then-zeros").sum([1], [1] * 250, zeros=2)
    for name, bad in _TWO_FAULT_CONFIGS.items():
        yield _precedence(name).init(bad)
    unread = config(channel(attribute=1), attribute_count=1)
    yield _precedence("attribute-then-room").init(unread, words=0)
    bad_second = config(channel(), channel(window=0))
    yield _precedence("room-then-second-channel").init(bad_second, words=7)
    yield _precedence("count-then-reading").init(config(channel(TENS))).update([2**48, 2**48])


def _precedence(name: str) -> Case:
    return Case(f"precedence/{name}", "error-order", "Two faults.", protocol=2)
