"""The standard vectors for `save_changes` and `resume`, which keep state in two slots."""

from collections.abc import Iterator

from ranksum.core.config import ConfigFields
from ranksum.core.constants import ERASED, LEVEL
from ranksum.firmware.vectors.case import TENS, Case, channel, config
from ranksum.firmware.vectors.standard.state import (
    AT_FINGERPRINT,
    AT_MEMORY,
    AT_VERSION,
    changed,
    flipped,
    with_crc,
    with_sequence,
    with_warning,
    with_word,
)

_CONFIG = config(channel(TENS, window=2, transform=LEVEL), limit=9)
# Readings that leave the warning down, and that raise it.
_LOW = 15
_HIGH = 45


def two_slot_cases() -> Iterator[Case]:
    yield from _save_changes_cases()
    yield from _small_changes()
    quiet = _state_after(_CONFIG, _LOW)
    warned = _state_after(_CONFIG, _HIGH)
    yield from _resume_cases(quiet, warned)
    yield from _unusable_slots(warned)
    yield from _other_configs(quiet)
    yield from _writes_after_resume(quiet, warned)


def _case(name: str, flags: str, comment: str, fields: ConfigFields = _CONFIG) -> Case:
    return Case(name, flags, comment, protocol=2).init(fields)


def _state_after(fields: ConfigFields, reading: int) -> bytes:
    """Return what a monitor saves after one reading. Its sequence is 1."""
    return Case("", "", "").init(fields).update(reading).save()


def _save_changes_cases() -> Iterator[Case]:
    yield _case("changes/fresh", "missed-save", "A fresh start writes both slots.").store()
    case = _case("changes/warned-at-once", "missed-save", "So does one that has warned.")
    yield case.update(_HIGH).store()
    case = _case("changes/silent", "needless-save", "Neither a zero nor a gap moves anything.")
    yield case.update(0).store().update(0, None).clear().store()
    case = _case("changes/window", "missed-save needless-save", "A moved window writes one slot.")
    yield case.store().update(5).store().update(0).store()
    case = _case("changes/warning", "missed-save", "A warning writes both, and so does clearing.")
    yield case.store().update(_HIGH).store().clear().store()
    comment = "Cleared when only one slot has the warning, which is then the last to be written."
    case = _case("changes/half-stored", "missed-save needless-save", comment).store()
    case.update(_HIGH).save_changes()
    yield case.clear().store()
    case = _case("changes/reset", "missed-save", "Init forgets what the slots hold.").store()
    yield case.init(_CONFIG).sequence().store()
    case = _case("changes/after-save", "missed-save", "A plain save says nothing of the slots.")
    for reading in (_LOW, _HIGH):
        case.init(_CONFIG).update(reading).save()
        case.store()
    yield case


def _small_changes() -> Iterator[Case]:
    two = config(channel(TENS, window=1), channel(TENS, window=140, attribute=1))
    comment = "Only the base moves, in ways that a weak digest misses."
    case = _case("changes/base", "missed-save", comment, two)
    for base in (0x3_0000_0000, 0x2_0000_0000, 0x2_0000, 0x2, 0x1):
        case.update([base, None]).store()
    yield case
    comment = "The core's digests of these two agree in their low 16 bits."
    case = _case("changes/near-collision", "missed-save", comment, config(channel(TENS, window=1)))
    yield case.update(0x79B1_0000).store().update(1).store()
    case = _case("changes/last-word", "missed-save", "Only the oldest slot moves.")
    yield case.update(5, 0).store().update(0).store()
    wide = config(channel(window=250), channel(TENS, window=1, attribute=1))
    case = _case("changes/wide", "missed-save 8-bit-overflow", "Only word 256 moves.", wide)
    yield case.update([0, 0], [0, 5]).store().update([0, 5]).store()


def _resume_cases(quiet: bytes, warned: bytes) -> Iterator[Case]:
    case = _case("resume/one-slot", "state-not-restored", "The other could not be read.")
    yield case.resume(quiet, None).sequence().resume(None, with_sequence(warned, 2**31)).sequence()
    cleared = with_sequence(quiet, 2)
    case = _case("resume/newer", "slot-choice", "The older slot's warning was cleared.")
    yield case.resume(warned, cleared).sequence().resume(cleared, warned).sequence()
    last = with_sequence(warned, 2**32 - 1)
    wrapped = with_sequence(quiet, 0)
    case = _case("resume/sequence-wraps", "slot-choice", "0 comes after 2^32 - 1.")
    yield case.resume(last, wrapped).resume(wrapped, last).sequence()
    case = _case("resume/same-sequence", "slot-choice", "The first is taken.")
    yield case.resume(quiet, warned).resume(warned, quiet)
    case = _case("resume/warning-stays", "lost-latch", "The windows load, and the warning stays.")
    yield case.update(_HIGH).resume(quiet, cleared).resume(warned, None).store()


def _unusable_slots(warned: bytes) -> Iterator[Case]:
    blank = ERASED * len(warned)
    case = _case("resume/nothing", "unchecked-state", "Unread, erased or short.")
    yield case.resume(None, None).resume(blank, None).resume(blank, blank).resume(None, warned[:-1])
    case = _case("resume/damaged", "unchecked-state", "Even with its warning up.")
    for damaged in (flipped(warned, AT_MEMORY), with_warning(warned, 2), with_word(warned, 3, 1)):
        case.resume(damaged, None).resume(blank, damaged)
    yield case
    torn = flipped(with_sequence(warned, 2), AT_MEMORY)
    case = _case("resume/torn-slot", "slot-choice", "The newer is not whole.")
    yield case.resume(torn, warned).sequence().resume(warned, torn).sequence()
    case = _case("resume/refusal", "refusal-changes-state", "A refused resume changes nothing.")
    yield case.update(_LOW).store().resume(torn, blank).contributions(1).store()


def _other_configs(quiet: bytes) -> Iterator[Case]:
    for window in (1, 2, 3, 130):
        other = _state_after(config(channel(window=window, transform=LEVEL), limit=0), _LOW)
        case = _case(f"resume/other-window-{window}", "retuned", "Only its warning is taken.")
        case.update(5).resume(other, None).sequence().clear()
        yield case.resume(None, other + ERASED * 5).store()
    other = _state_after(config(channel(window=2, transform=LEVEL), limit=0), _LOW)
    case = _case("resume/other-older", "retuned slot-choice", "Its warning was cleared since.")
    yield case.resume(other, with_sequence(quiet, 2)).store()
    case = _case("resume/other-newer", "retuned slot-choice", "The older windows are not taken.")
    yield case.resume(with_sequence(other, 2), quiet).store()
    case = _case("resume/other-quiet", "retuned", "It had no warning.")
    yield case.resume(with_warning(other, 0), None).store()
    case = _case("resume/other-fingerprint", "retuned", "Any byte of it makes another config.")
    for offset in range(AT_FINGERPRINT, AT_FINGERPRINT + 4):
        case.resume(with_crc(flipped(with_warning(quiet, 1), offset)), None).clear()
    yield case
    case = _case("resume/other-damaged", "unchecked-state", "It too must be whole and possible.")
    case.resume(flipped(other, AT_MEMORY), None).resume(with_warning(other, 2), None)
    yield case.resume(with_crc(changed(other, AT_VERSION, b"\x02")), None)
    case = _case("resume/other-short", "unchecked-state", "No byte past a slot is read.")
    for size in (27, 28, 29):
        whole = with_crc(other[: size + 2 - size % 2])
        case.resume(whole[:size], whole[size:].ljust(size, ERASED))
    yield case.resume(with_crc(other[:26]).ljust(30, ERASED), with_crc(other[:29]) + ERASED)


def _writes_after_resume(quiet: bytes, warned: bytes) -> Iterator[Case]:
    flags = "needless-save missed-save"
    case = _case("resume/in-step", flags, "Both slots have the warning, so nothing is written.")
    case.resume(with_sequence(quiet, 2), quiet).store()
    yield case.resume(warned, with_sequence(warned, 2)).store()
    for name, state in {"quiet": quiet, "warned": warned}.items():
        case = _case(f"resume/unread-{name}", flags, "The other slot is written, odd or even.")
        case.resume(None, state).store()
        yield case.resume(with_sequence(state, 2), None).store()
    case = _case("resume/behind", flags, "The older slot lacks the warning, odd or even.")
    case.resume(with_sequence(warned, 2), quiet).store()
    yield case.resume(with_sequence(quiet, 0), warned).store()
    case = _case("resume/same-parity", flags, "Two odd sequences say nothing of the even slot.")
    yield case.resume(quiet, with_sequence(quiet, 3)).store()
    case = _case("resume/last-sequence", flags, "The next save has sequence 0.")
    yield case.resume(None, with_sequence(quiet, 2**32 - 1)).store()
