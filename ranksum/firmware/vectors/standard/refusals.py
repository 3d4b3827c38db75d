"""The standard vectors for what the core must refuse."""

from collections.abc import Iterator

from ranksum.firmware.vectors.case import TENS, Case, channel, config

_BAD_CONFIGS = {
    "no-channels": config(),
    "no-attributes": config(channel(), attribute_count=0),
    "rule": config(channel(), rule=2),
    "window-0": config(channel(window=0)),
    "pool-251": config(channel([1] * 246)),
    "pool-256": config(channel([1] * 6, window=250)),
    "transform": config(channel(transform=3)),
    "zeros": config(channel(zeros=2)),
    "attribute": config(channel(attribute=1), attribute_count=1),
    "unsorted-reference": config(channel([1, 3, 2])),
    "zero-in-reference": config(channel([0, 1])),
    "last-channel": config(channel(TENS), channel(window=0)),
    "wide-unsorted-reference": config(channel([2**16 + 1, 2])),
    "high-unsorted-reference": config(channel([1, 2**31, 2])),
}


def refusal_cases() -> Iterator[Case]:
    yield _case("sort-251", "More than 250 values.").sort([1] * 251)
    yield _case("rank-unsorted", "Ranks need sorted values.").rank([2, 1])
    yield _case("rank-wide-unsorted", "Order takes 32 bits.").rank([2**16, 1]).rank([2**31, 1])
    yield _case("rank-251", "More than 250 values.").rank([1] * 251)
    yield _case("sum-251-warning", "More than 250 in one set.").sum([1] * 251, [])
    yield _case("sum-251", "More than 250 samples together.").sum([1], [1] * 250)
    yield _case("sum-zeros", "An unknown zeros setting.").sum([1], [1], zeros=2)
    for name, bad in _BAD_CONFIGS.items():
        yield _case(name, "A bad config, after which updates are refused too.").init(bad).update(1)
    two = config(channel(TENS), channel(TENS, attribute=1))
    yield _case("reading-count", "One reading for two attributes.").init(two).update([1])
    yield _case("reading-49-bits", "Too large, yet not missing.").init(two).update([0, 2**48])
    yield _case("extra-reading", "Three readings, or none.").init(two).update([1, 2, 3], [])
    case = _case("unused-reading", "A reading that no channel takes is checked too.")
    case.init(config(channel(attribute=1), attribute_count=3))
    yield case.update([2**48, 0, 0], [0, 0, 2**52], [0, 0, 2**48 + 2**32 - 1])
    comment = "The good reading is not taken either."
    case = Case("refused/whole-update", "refusal-changes-state", comment)
    yield case.init(two).update([0, 0], [15, 2**48], [25, 25], [2**48, 40], [50, 50])


def _case(name: str, comment: str) -> Case:
    return Case(f"refused/{name}", "unchecked-input", comment)
