"""Which drives a person is shown, when there are too many to show all."""

from collections.abc import Iterator

from ranksum.verdicts.packed import Verdicts
from ranksum.verdicts.verdict import Verdict

_FEW_DRIVES = 40  # about a screenful


def needs_attention(verdict: Verdict) -> bool:
    return verdict["in_service"] and (verdict["status"] != "ok" or verdict["watch"])


def worth_showing(verdicts: Verdicts) -> Iterator[Verdict]:
    """Those that need attention, worst first. If the drives are few, the others follow."""
    yield from filter(needs_attention, verdicts)
    if len(verdicts) <= _FEW_DRIVES:
        others = [verdict for verdict in verdicts if not needs_attention(verdict)]
        yield from sorted(others, key=lambda verdict: not verdict["in_service"])


def worth_plotting(verdicts: Verdicts) -> Iterator[Verdict]:
    """A page has room for more: those worth showing, and then any that were sick when they left."""
    yield from worth_showing(verdicts)
    if len(verdicts) > _FEW_DRIVES:
        for verdict in verdicts:
            if not verdict["in_service"] and verdict["status"] in ("failing", "warning"):
                yield verdict
