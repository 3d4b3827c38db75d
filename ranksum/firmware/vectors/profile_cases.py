"""Vectors for one product's own config."""

from collections.abc import Iterator, Sequence

from ranksum.core.config import config_fields
from ranksum.core.constants import READING_MAX
from ranksum.core.detector import Channel, Detector
from ranksum.firmware.vectors.approach import approaches
from ranksum.firmware.vectors.case import Case

_SIDES = {"under": "limit-inclusive", "on": "limit-inclusive", "over": "limit-missed"}


def profile_cases(detector: Detector) -> Iterator[Case]:
    config = config_fields(detector)
    count = len(detector.attributes)
    window = max(channel.window for channel in detector.channels)

    def case(name: str, flags: str, comment: str) -> Case:
        return Case(f"profile/{name}", flags, comment).init(config)

    def alike(*readings: int | None) -> list[list[int | None]]:
        return [[reading] * count for reading in readings]

    yield case("quiet", "uncleared-window zeros-counted", "No errors.").update(*alike(0, 0))
    yield case("old-counts", "first-reading", "Counts that stand still.").update(*alike(87, 87))
    for number in range(count):
        lone = [[9 * day * (other == number) for other in range(count)] for day in range(3)]
        yield case(f"attribute-{number}", "attribute-index weight", "It alone grows.").update(*lone)
    yield case("missing", "missing-reading", "A gap is one step.").update(*alike(0, 8, None, 16))
    yield case("reset", "wrapping-counter", "The counters fall.").update(*alike(50, 0, 1))
    yield case("saturated", "wrapping-sample wide-reading", "Growth past 32 bits.").update(
        *alike(0, 2**32, READING_MAX)
    )

    limits: dict[str, tuple[Sequence[Channel], int]] = (
        {f"channel-{i}": ([c], c.limit or 0) for i, c in enumerate(detector.channels)}
        if detector.limit is None
        else {"sum": (detector.channels, detector.limit)}
    )
    for name, (channels, limit) in limits.items():
        for side, runs in approaches(channels, limit).items():
            length = len(next(iter(runs.values())))
            columns = [runs.get(attribute, [None] * length) for attribute in detector.attributes]
            comment = f"Ends {'on' if side == 'on' else f'just {side}'} the limit of {limit}."
            yield case(f"{name}-{side}", _SIDES[side], comment).update(*zip(*columns, strict=True))

    storm = alike(*(day << 32 for day in range(window + 1)))
    yield (
        case("latch", "lost-latch stale-window-slot clear", "The worst there is, then calm.")
        .update(*storm, *alike(*[0] * window))
        .step("clear")
    )
    cut = case("power-cut", "byte-order state-layout state-not-restored slot-choice", "Two slots.")
    older, newer = cut.update(*storm[:-1]).save(), cut.update(storm[-1]).save()
    cut.init(config).load(newer[:-4] + bytes(4), older).load(newer, older).update(*alike(0))
    yield cut
