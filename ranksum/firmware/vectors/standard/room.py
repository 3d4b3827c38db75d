"""The standard vectors for the sizes of buffers, and for the sequence."""

from collections.abc import Iterator

from ranksum.firmware.vectors.case import TENS, Case, channel, config

_TWO = config(channel(TENS, window=2), channel(TENS, window=3))
_WORDS = 11
_BYTES = 42


def room_cases() -> Iterator[Case]:
    case = _case("init", "no-room", "It needs 11 words, and a failure ends the monitor.")
    for words in (0, 4, 5, _WORDS, _WORDS - 1):
        case.init(_TWO, words).update(0)
    yield case
    case = _case("spare-words", "no-room", "Words that it does not need are not saved.")
    case.init(_TWO, 256).update(0, 25).save()
    yield case
    case = _case("save", "no-room", "It needs 42 bytes, and a failure is not counted.").init(_TWO)
    for size in (0, _BYTES - 1, _BYTES, 256):
        case.save(size)
        case.sequence()
    yield case
    case = _case("save-changes", "no-room", "Room matters only when there is something to save.")
    case.init(_TWO)
    for size in (_BYTES - 1, _BYTES, 0, 256, 0):
        case.save_changes(size)
        case.sequence()
    yield case
    case = _case("contributions", "unchecked-input", "The count is that of the channels.")
    yield case.init(_TWO).update(0, 25).contributions(1).contributions(2).contributions(3)
    case = _case("no-monitor", "unchecked-input", "After a failed init, each call is refused.")
    state = case.init(_TWO).save()
    case.init(_TWO, 0).clear().contributions(2).load(state).resume(state, None).save(0)
    case.save_changes(0)
    yield case


def _case(name: str, flags: str, comment: str) -> Case:
    return Case(f"room/{name}", flags, comment, protocol=2)
