"""The standard vectors for saved state."""

import zlib
from collections.abc import Iterator

from ranksum.firmware.vectors.case import LEVEL, TENS, Case, channel, config

_TAG = 0x01020304
_CHANNEL = channel(TENS, window=3)
_CONFIG = config(_CHANNEL, limit=12, tag=_TAG)
_OTHER_CONFIGS = {
    "limit": config(_CHANNEL, limit=13, tag=_TAG),
    "tag": config(_CHANNEL, limit=12),
    "reference": config(channel([10, 20, 30, 41], window=3), limit=12, tag=_TAG),
    "weight": config(channel(TENS, window=3, weight=2), limit=12, tag=_TAG),
}
_BASE = 0x0A0B0C0D0E0F  # a reading in which every byte differs
_ERASED = b"\xff"
_AT_VERSION = 2
_AT_SEQUENCE = 4


def state_cases() -> Iterator[Case]:
    case = _case("bytes", "byte-order state-layout", "The last reading shows the byte order.")
    older = case.update(_BASE, _BASE + 15).save()
    newer = case.update(_BASE + 60).save()
    yield case
    yield from _resumed(newer)
    yield from _damaged(newer)
    for name, other in _OTHER_CONFIGS.items():
        case = Case(f"state/other-{name}", "other-config", "One field differs.")
        yield case.init(other).load(newer)
    yield from _two_slots(older, newer)
    yield from _wide()


def _case(name: str, flags: str, comment: str) -> Case:
    return Case(f"state/{name}", flags, comment).init(_CONFIG)


def _resumed(state: bytes) -> Iterator[Case]:
    case = _case("resume", "state-not-restored", "Window, base, latch and sequence all return.")
    case.load(state).update(_BASE + 65, _BASE + 65, _BASE + 65).save()
    yield case
    case = _case("padded", "state-layout", "Bytes past the state are ignored.")
    yield case.load(state + bytes(4))


def _damaged(state: bytes) -> Iterator[Case]:
    case = _case("blank", "unchecked-state", "Erased flash.")
    yield case.load(_ERASED * len(state)).load(bytes(len(state)))
    case = _case("short", "unchecked-state", "One byte is missing.")
    yield case.load(state[:-1])
    case = _case("flipped-bits", "unchecked-state", "One bit in each field but the fingerprint.")
    for offset in (0, 3, 4, 12, 16, len(state) - 5, len(state) - 1):
        case.load(_changed(state, offset, bytes([state[offset] ^ 1])))
    yield case
    case = _case("later-version", "unchecked-state", "Version 2, with a good CRC.")
    yield case.load(_resealed(_changed(state, _AT_VERSION, b"\x02")))
    case = _case("refusal", "refusal-changes-state", "A refused load changes nothing.")
    yield case.update(0, 25).load(_changed(state, 20, b"\x77")).update(30)


def _two_slots(older: bytes, newer: bytes) -> Iterator[Case]:
    case = _case("two-slots", "slot-choice", "The newer, in either.")
    yield case.load(older, newer).load(newer, older)
    blank = _ERASED * len(newer)
    torn = newer[:20] + blank[20:]
    case = _case("torn-slot", "slot-choice", "The newer was cut short.")
    yield case.load(older, torn).load(torn, older).load(torn, blank)
    last = _with_sequence(older, 2**32 - 1)
    wrapped = _with_sequence(newer, 0)
    case = _case("sequence-wraps", "slot-choice", "0 comes after 2^32 - 1.")
    yield case.load(last, wrapped).load(wrapped, last)


def _wide() -> Iterator[Case]:
    heavy = channel([2**20] * 50, window=130, transform=LEVEL, weight=255, limit=2**21)
    wide = config(heavy, heavy, limit=2**22)
    comment = "Over 255 words, and every number over 16 bits."
    case = Case("state/wide", "state-layout 8-bit-overflow 16-bit-overflow", comment)
    state = case.init(wide).update(2**21, 2**22).save()
    yield case
    case = Case("state/wide-resume", "state-not-restored 16-bit-overflow", comment)
    case.init(wide).load(_with_sequence(state, 0x8001FFFF)).save()
    yield case


def _with_sequence(state: bytes, sequence: int) -> bytes:
    return _resealed(_changed(state, _AT_SEQUENCE, sequence.to_bytes(4, "little")))


def _changed(state: bytes, offset: int, new: bytes) -> bytes:
    return state[:offset] + new + state[offset + len(new) :]


def _resealed(state: bytes) -> bytes:
    """With its CRC made right again."""
    return state[:-4] + zlib.crc32(state[:-4]).to_bytes(4, "little")
