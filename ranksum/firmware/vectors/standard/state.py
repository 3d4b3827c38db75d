"""The standard vectors for `save` and `load`, and the edits that they make to saved state."""

import zlib
from collections.abc import Iterator

from ranksum.core.constants import ANY, ERASED, KEEP_ZEROS, LEVEL
from ranksum.firmware.vectors.case import TENS, Case, channel, config

_TAG = 0x01020304
_CHANNEL = channel(TENS, window=3)
_CONFIG = config(_CHANNEL, limit=12, tag=_TAG)
_OTHER_CONFIGS = {
    "limit": config(_CHANNEL, limit=13, tag=_TAG),
    "tag": config(_CHANNEL, limit=12),
    "reference": config(channel([10, 20, 30, 41], window=3), limit=12, tag=_TAG),
    "weight": config(channel(TENS, window=3, weight=2), limit=12, tag=_TAG),
    "rule": config(_CHANNEL, limit=12, tag=_TAG, rule=ANY),
    "attribute-count": config(_CHANNEL, limit=12, tag=_TAG, attribute_count=2),
    "zeros": config(channel(TENS, window=3, zeros=KEEP_ZEROS), limit=12, tag=_TAG),
    "transform": config(channel(TENS, window=3, transform=LEVEL), limit=12, tag=_TAG),
    "channel-limit": config(channel(TENS, window=3, limit=1), limit=12, tag=_TAG),
}
_BASE = 0x0A0B0C0D0E0F  # a reading in which every byte differs

# Byte offsets of the fields of saved state.
AT_VERSION = 2
AT_WARNING = 3
AT_SEQUENCE = 4
AT_FINGERPRINT = 8
AT_MEMORY = 16


def state_cases() -> Iterator[Case]:
    case = _case("bytes", "byte-order state-layout", "The last reading shows the byte order.")
    older = case.update(_BASE, _BASE + 15).save()
    newer = case.update(_BASE + 60).save()
    yield case
    yield from _loaded(newer)
    yield from _damaged(newer)
    for name, other in _OTHER_CONFIGS.items():
        case = Case(f"state/other-{name}", "other-config", "One field differs.")
        yield case.init(other).load(newer)
    yield from _slot_choices(older, newer)
    yield from _wide_state()
    yield from _every_field()
    yield from _sequences(older, newer)
    yield from _impossible_states()
    yield from _bad_state_or_other_config(newer)


def _case(name: str, flags: str, comment: str) -> Case:
    return Case(f"state/{name}", flags, comment).init(_CONFIG)


def _loaded(state: bytes) -> Iterator[Case]:
    case = _case("resume", "state-not-restored", "Window, base, latch and sequence all return.")
    case.load(state).update(_BASE + 65, _BASE + 65, _BASE + 65).save()
    yield case
    case = _case("padded", "state-layout", "Bytes past the state are ignored.")
    yield case.load(state + bytes(4))


def _damaged(state: bytes) -> Iterator[Case]:
    case = _case("blank", "unchecked-state", "Erased flash.")
    yield case.load(ERASED * len(state)).load(bytes(len(state)))
    case = _case("short", "unchecked-state", "One byte is missing.")
    yield case.load(state[:-1])
    case = _case("flipped-bits", "unchecked-state", "One bit in each field but the fingerprint.")
    for offset in (0, 3, 4, 12, 16, len(state) - 5, len(state) - 1):
        case.load(flipped(state, offset))
    yield case
    case = _case("later-version", "unchecked-state", "Version 2, with a good CRC.")
    yield case.load(with_crc(changed(state, AT_VERSION, b"\x02")))
    case = _case("refusal", "refusal-changes-state", "A refused load changes nothing.")
    yield case.update(0, 25).load(changed(state, 20, b"\x77")).update(30)


def _slot_choices(older: bytes, newer: bytes) -> Iterator[Case]:
    case = _case("two-slots", "slot-choice", "The newer, in either.")
    yield case.load(older, newer).load(newer, older)
    blank = ERASED * len(newer)
    torn = newer[:20] + blank[20:]
    case = _case("torn-slot", "slot-choice", "The newer was cut short.")
    yield case.load(older, torn).load(torn, older).load(torn, blank)
    last = with_sequence(older, 2**32 - 1)
    wrapped = with_sequence(newer, 0)
    case = _case("sequence-wraps", "slot-choice", "0 comes after 2^32 - 1.")
    yield case.load(last, wrapped).load(wrapped, last)


def _wide_state() -> Iterator[Case]:
    heavy = channel([2**20] * 50, window=130, transform=LEVEL, weight=255, limit=2**21)
    wide = config(heavy, heavy, limit=2**22)
    comment = "Over 255 words, and every number over 16 bits."
    case = Case("state/wide", "state-layout 8-bit-overflow 16-bit-overflow", comment)
    state = case.init(wide).update(2**21, 2**22).save()
    yield case
    case = Case("state/wide-resume", "state-not-restored 16-bit-overflow", comment)
    case.init(wide).load(with_sequence(state, 0x8001FFFF)).save()
    yield case


def _every_field() -> Iterator[Case]:
    first = channel(TENS, limit=7, window=1, attribute=2, transform=LEVEL, zeros=KEEP_ZEROS)
    second = channel([3, 9], limit=99, window=2, attribute=1, transform=LEVEL, weight=5)
    fields = config(first, second, limit=77, tag=_TAG, rule=ANY)
    case = Case("state/every-field", "state-layout", "No field of the config or the memory is 0.")
    state = case.init(fields).update([0, _BASE, _BASE], [0, _BASE, _BASE]).save()
    yield case
    case = Case("state/every-word", "state-not-restored", "The last word returns too.")
    case.init(fields).load(state).save()
    yield case
    case = Case("state/other-attribute", "other-config", "One field differs.")
    yield case.init(fields | {"channels": [first, second | {"attribute": 0}]}).load(state)
    case = Case("state/init-again", "uncleared-window", "Init forgets the sequence and all else.")
    case.init(fields).load(state).init(fields).save()
    yield case


def _sequences(older: bytes, newer: bytes) -> Iterator[Case]:
    case = _case("far-sequences", "slot-choice 16-bit-overflow", "Leads from 0 to just over 2^31.")
    for lead in (0, 2**16, 2**31 - 1, 2**31, 2**31 + 1):
        ahead = with_sequence(newer, 2**16 + lead)
        behind = with_sequence(older, 2**16)
        case.load(ahead, behind).load(behind, ahead)
    yield case
    case = _case("torn-older", "slot-choice", "A slot that is not whole has no sequence.")
    yield case.load(flipped(older, AT_MEMORY), newer)
    case = _case("short-slots", "unchecked-state", "The byte after a short slot would complete it.")
    yield case.load(newer[:-1], newer[-1:].ljust(len(newer) - 1, ERASED))


def _impossible_states() -> Iterator[Case]:
    fields = config(channel(TENS, window=2), channel([1], window=2))
    state = Case("", "", "").init(fields).save()
    flags = "impossible-state"
    case = Case("state/impossible-warning", flags, "A good CRC is not enough.", protocol=2)
    yield case.init(fields).load(with_warning(state, 2)).load(with_warning(state, 0x80))
    case = Case("state/impossible-slot", flags, "Each slot has its channel's bounds.", protocol=2)
    case.init(fields)
    for index, word in ((3, 1), (3, 0x7FFF), (4, 0x8009), (4, 0xFFFF), (8, 0x8100), (9, 0x8003)):
        case.load(with_word(state, index, word))
    yield case
    wide = config(channel(window=130))
    case = Case("state/impossible-far-slot", flags, "It is past byte 255.", protocol=2)
    yield case.load(with_word(case.init(wide).save(), 132, 1))


def _bad_state_or_other_config(state: bytes) -> Iterator[Case]:
    case = _case("fingerprint-bits", "other-config", "It is checked whole, and before the CRC.")
    for offset in range(AT_FINGERPRINT, AT_FINGERPRINT + 4):
        case.load(flipped(state, offset))
    yield case
    other = flipped(state, AT_FINGERPRINT)
    blank = ERASED * len(state)
    case = _case("two-faults", "other-config", "Another config's wins, in either slot.")
    yield case.load(other, blank).load(blank, other).load(other, other)
    case = _case("mark-first", "unchecked-state", "The size and the mark come before the rest.")
    yield case.load(other[:-1]).load(flipped(other, 1))
    case = Case("state/torn-first-save", "torn-state", "Over ones or zeros.", protocol=2)
    case.init(_CONFIG)
    for length in (3, 8, 11, 12):
        case.load(state[:length].ljust(len(state), ERASED), state[:length].ljust(len(state), b"\0"))
    yield case
    case = Case("state/nearly-torn", "torn-state", "All four bytes must match.", protocol=2)
    case.init(_CONFIG)
    torn = changed(other, len(state) - 4, other[11:15])
    yield case.load(torn).load(flipped(torn, 11)).load(flipped(torn, 14))


def changed(state: bytes, offset: int, new: bytes) -> bytes:
    return state[:offset] + new + state[offset + len(new) :]


def flipped(state: bytes, offset: int) -> bytes:
    return changed(state, offset, bytes([state[offset] ^ 1]))


def with_crc(state: bytes) -> bytes:
    """Return the state with its CRC recomputed."""
    return state[:-4] + zlib.crc32(state[:-4]).to_bytes(4, "little")


def with_sequence(state: bytes, sequence: int) -> bytes:
    return with_crc(changed(state, AT_SEQUENCE, sequence.to_bytes(4, "little")))


def with_warning(state: bytes, warning: int) -> bytes:
    return with_crc(changed(state, AT_WARNING, bytes([warning])))


def with_word(state: bytes, index: int, word: int) -> bytes:
    return with_crc(changed(state, AT_MEMORY + 2 * index, word.to_bytes(2, "little")))
