"""Which drives a person is shown, when there are too many to show all."""

from collections.abc import Iterator

from ranksum.verdicts.packed import Judged, Verdicts
from ranksum.verdicts.verdict import Verdict

_FEW_DRIVES = 40  # about a screenful


def each_judged(verdicts: Verdicts) -> Iterator[Judged]:
    """The verdicts in their order, in which those that are gone come last."""
    present = verdicts.counts.total()
    for place, verdict in enumerate(verdicts):
        yield Judged(verdict, gone=place >= present)


def is_to_watch(verdict: Verdict) -> bool:
    return verdict["watch"] and verdict["in_service"]


def needs_attention(drive: Judged) -> bool:
    """Any drive that can set the exit status does, even one that has just left service."""
    if drive.gone:
        return False
    return drive.verdict["status"] != "ok" or is_to_watch(drive.verdict)


def worth_showing(verdicts: Verdicts) -> Iterator[Judged]:
    """Those that need attention, worst first. If the drives are few, the others follow."""
    yield from filter(needs_attention, each_judged(verdicts))
    if len(verdicts) <= _FEW_DRIVES:
        yield from (drive for drive in each_judged(verdicts) if not needs_attention(drive))


def worth_plotting(verdicts: Verdicts) -> Iterator[Judged]:
    """A page has room for more: those worth showing, and then any that were sick when they left."""
    yield from worth_showing(verdicts)
    if len(verdicts) > _FEW_DRIVES:
        for drive in each_judged(verdicts):
            if drive.gone and drive.verdict["status"] in ("failing", "warning"):
                yield drive
