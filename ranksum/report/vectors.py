"""The report of `vectors verify`: failed cases, totals, and the proof."""

from collections.abc import Mapping, Sequence

from ranksum.errors import counted, listed
from ranksum.firmware.proof import Proof
from ranksum.firmware.sources import STORE
from ranksum.firmware.vectors.compiled_config import ConfigStatus, Difference
from ranksum.firmware.vectors.verify import Failure, FailureKind, Lives, Verification
from ranksum.report.blocks import Block, Facts, Paragraph

_FAILURES_SHOWN = 3
_ITEMS_SHOWN = 12
_TITLES: dict[FailureKind, str] = {
    "wrong": "WRONG",
    "hang": "HUNG",
    "crash": "CRASHED",
    "nonsense": "NONSENSE",
}
_CONFIG_VERDICTS: dict[ConfigStatus, str] = {
    "matches": "The compiled-in config is the profile's.",
    "differs": "The compiled-in config is NOT the profile's.",
    "partly_tested": "The compiled-in config was only PARTLY tested.",
    "not_tested": "The compiled-in config was NOT tested.",
}
_ALARMS_SHOWN = 5


def verification_blocks(verification: Verification, place: str) -> list[Block]:
    """Lay out a verification. `place` says where the cases ran, such as "on the host"."""
    failures = verification.failures
    blocks = [_failure_facts(failure) for failure in failures[:_FAILURES_SHOWN]]
    if verification.config is not None and verification.config.differences:
        blocks[0] = _config_failure_facts(failures[0], verification.config.differences)
    others = [failure.id for failure in failures[_FAILURES_SHOWN:]]
    if others:
        advice = (
            f"Also failed: {listed(others, 8)}. Fix the first failure first, since later cases "
            "rely on earlier ones. --json lists them all."
        )
        blocks.append(Paragraph(advice))
    if rows := _what_was_tested(verification):
        blocks.append(Facts(rows))
    counts = f"{verification.passed:,} passed, {len(failures):,} failed"
    unsupported = verification.unsupported
    if unsupported:
        counts += f", {len(unsupported):,} not supported"
        caution = (
            f"Not supported, so not tested: {listed(unsupported, 8)}. They need version 2 of the "
            "line protocol, and this port or core has version 1. --json lists them all."
        )
        blocks.append(Paragraph(caution))
    if verification.not_run:
        counts += f", {verification.not_run:,} not run"
    if verification.left_out:
        counts += f", {len(verification.left_out):,} of saved state left out"
    not_judged = len(unsupported) + len(verification.left_out) + verification.not_run
    total = verification.passed + len(failures) + not_judged
    blocks.append(Paragraph(f"{counted(total, 'case')} {place}: {counts}.", "conclusion"))
    return blocks


def _what_was_tested(verification: Verification) -> list[tuple[str, str]]:
    rows = []
    if verification.compiler is not None:
        rows.append(("Compiler", verification.compiler))
    if verification.compiler_note is not None:
        rows.append(("", verification.compiler_note))
    if verification.config is not None:
        rows.append(("Config", _CONFIG_VERDICTS[verification.config.status]))
        if verification.config.note is not None:
            rows.append(("", verification.config.note))
    for lives in verification.lives:
        rows.append(("Store" if lives.file == STORE else "Recipe", _lives_verdict(lives)))
    if verification.edited:
        rows.append(("Edited", f"{listed(verification.edited)}, or from another release"))
    return rows


def _lives_verdict(lives: Lives) -> str:
    if lives.status == "not_tested":
        return f"It was NOT tested. {lives.note}"
    if lives.status == "failed":
        return "It BROKE a promise."
    return f"It kept its promises in {lives.passed:,} lives."


def strict_blocks(gaps: Sequence[str]) -> list[Block]:
    """Lay out the verdict of `--strict` on a port that failed no test."""
    if not gaps:
        return [Paragraph("Nothing in the port is edited or untested.", "conclusion")]
    rows = [("Strict", gap) for gap in gaps]
    return [Facts(rows), Paragraph("NOT SIGNED OFF: --strict fails.", "conclusion")]


def _config_failure_facts(failure: Failure, differences: Sequence[Difference]) -> Block:
    rows = [(_TITLES[failure.kind], failure.id)]
    for each in differences[:_ITEMS_SHOWN]:
        rows.append(("", f"{each.name} is {each.actual}, and should be {each.expected}"))
    if len(differences) > _ITEMS_SHOWN:
        rows.append(("", f"and {len(differences) - _ITEMS_SHOWN:,} more, which --json lists"))
    rows += [("Likely", f"{flag}: {meaning}") for flag, meaning in failure.mistakes.items()]
    return Facts(rows)


def _failure_facts(failure: Failure) -> Block:
    arguments = {key: value for key, value in failure.request.items() if key != "op"}
    if isinstance(failure.actual, str):
        expected = _format_fields(failure.expected, {})
        actual = failure.actual
    else:
        expected = _format_fields(failure.expected, failure.actual)
        actual = _format_fields(failure.actual, failure.expected)
    rows = [
        (_TITLES[failure.kind], f"{failure.id}, step {failure.step}"),
        ("Request", f"{failure.request['op']} {_format_fields(arguments, {})}"),
        ("Expected", expected),
        ("Actual", actual),
    ]
    for number, (flag, meaning) in enumerate(failure.mistakes.items()):
        label = "Likely" if number == 0 else "  or"
        rows.append((label, f"{flag}: {meaning}"))
    return Facts(rows)


def _format_fields(fields: Mapping[str, object], other: Mapping[str, object]) -> str:
    """Format `fields` to be shown beside `other`. The status is left out if both are ok."""
    keys = list(fields)
    both_ok = fields.get("status") == "ok" and other.get("status", "ok") == "ok"
    if both_ok and len(keys) > 1:
        keys.remove("status")
    return ", ".join(f"{key} {_format_value(fields[key], other.get(key))}" for key in keys)


def _format_value(value: object, other: object) -> str:
    if isinstance(value, dict):
        return f"({_format_fields(value, {})})"
    if isinstance(value, list):
        return _format_list(value, other)
    if value is None:
        return "missing"
    return str(value).lower()


def _format_list(items: Sequence[object], other: object) -> str:
    """Format a list. A long one is cut to the part where it first differs from `other`."""
    start = 0
    if len(items) > _ITEMS_SHOWN and isinstance(other, list):
        start = max(0, _common_prefix_length(items, other) - 2)
    end = start + _ITEMS_SHOWN
    words = [_format_value(item, None) for item in items[start:end]]
    if start > 0:
        words.insert(0, f"({start} more)")
    if end < len(items):
        words.append("...")
    return f"[{' '.join(words)}]"


def _common_prefix_length(first: Sequence[object], second: Sequence[object]) -> int:
    shorter = min(len(first), len(second))
    for place in range(shorter):
        if first[place] != second[place]:
            return place
    return shorter


def proof_blocks(proof: Proof | None) -> list[Block]:
    if proof is None:
        return []
    if proof.proved:
        return [Paragraph(_proved_claim(proof), "conclusion")]
    rows = [
        ("May not hold", f"{alarm.condition}, in {alarm.function} ({alarm.file}:{alarm.line})")
        for alarm in proof.alarms[:_ALARMS_SHOWN]
    ]
    verdict = f"NOT PROVED: Frama-C raised {counted(len(proof.alarms), 'alarm')}."
    return [Facts(rows), Paragraph(verdict, "conclusion")]


def _proved_claim(proof: Proof) -> str:
    subject = "the monitor and the store have" if proof.covers_store else "the monitor has"
    claim = (
        f"Proved by Frama-C: with this config, and a 32-bit int, {subject} no run-time error, "
        "whatever the readings, the memory and the slots hold."
    )
    if proof.covers_answers:
        return f"{claim} The statistic and the warning follow their definition."
    return f"{claim} The answers were NOT proved, which takes this release's core."
