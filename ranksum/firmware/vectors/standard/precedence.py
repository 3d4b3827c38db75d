"""The standard vectors for which error wins when there are two."""

from collections.abc import Iterator

from ranksum.firmware.vectors.case import TENS, Case, channel, config

# Each is named for its two faults, the winner first.
_CONFIGS = {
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
    yield _case("rank-size-then-order").rank([2] + [1] * 250)
    yield _case("sum-size-then-zeros").sum([1], [1] * 250, zeros=2)
    for name, bad in _CONFIGS.items():
        yield _case(name).init(bad)
    unread = config(channel(attribute=1), attribute_count=1)
    yield _case("attribute-then-room").init(unread, words=0)
    yield _case("room-then-second-channel").init(config(channel(), channel(window=0)), words=7)
    yield _case("count-then-reading").init(config(channel(TENS))).update([2**48, 2**48])


def _case(name: str) -> Case:
    return Case(f"precedence/{name}", "error-order", "Two faults.", protocol=2)
