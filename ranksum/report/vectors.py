"""The report of `vectors verify`: failed cases, totals, and the proof."""

from collections.abc import Mapping, Sequence

from ranksum.errors import counted, listed
from ranksum.firmware.proof import Proof
from ranksum.firmware.sources import RecipeStatus
from ranksum.firmware.vectors.compiled_config import ConfigStatus, Difference
from ranksum.firmware.vectors.verify import Failure, FailureKind, Verification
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
_RECIPE_VERDICTS: dict[RecipeStatus, str] = {
    "matches": "It is this release's, unchanged. No vector runs it.",
    "differs": "It is edited, or another release's, and was NOT tested.",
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
    total = verification.passed + len(failures) + len(unsupported) + verification.not_run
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
    if verification.recipe is not None:
        rows.append(("Recipe", _RECIPE_VERDICTS[verification.recipe]))
    return rows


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
    """Format `fields` for comparing with `other`. The status is left out if both are ok."""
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
        claim = (
            "Proved by Frama-C: with this config, and a 32-bit int, no ranksum_monitor_ function "
            "has a run-time error, whatever the readings, the memory and the slots hold."
        )
        return [Paragraph(claim, "conclusion")]
    rows = [
        ("May not hold", f"{alarm.condition}, in {alarm.function} ({alarm.file}:{alarm.line})")
        for alarm in proof.alarms[:_ALARMS_SHOWN]
    ]
    verdict = f"NOT PROVED: Frama-C raised {counted(len(proof.alarms), 'alarm')}."
    return [Facts(rows), Paragraph(verdict, "conclusion")]
