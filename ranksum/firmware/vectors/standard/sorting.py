"""The standard vectors for the sorting path."""

from collections.abc import Iterator

from ranksum.core.constants import KEEP_ZEROS
from ranksum.firmware.vectors.case import HIGH, Case, pseudo_random


def sorting_cases() -> Iterator[Case]:
    yield from _sorts()
    yield from _ranks()
    yield from _sums()


def _sorts() -> Iterator[Case]:
    comment = "Ascending, as unsigned."
    yield Case("sort/empty", "sort-bounds", comment).sort([])
    yield Case("sort/one", "sort-bounds", comment).sort([7])
    yield Case("sort/reversed", "sort-bounds", comment).sort([5, 4, 3, 2, 1])
    yield Case("sort/repeats", "sort-bounds", comment).sort([2, 0, 2, 1, 0, 2])
    yield Case("sort/largest", "sort-bounds", comment).sort(pseudo_random(250, 256, 1))
    yield Case("sort/high-bit", "signed-comparison", comment).sort(HIGH[::-1])


def _ranks() -> Iterator[Case]:
    case = Case("rank/distinct", "ranks-from-zero", "Ranks 1, 2 and 3, doubled.")
    yield case.rank([3, 5, 9])
    case = Case("rank/three-tied", "tie-rank", "Ranks 2, 3 and 4 share 3.")
    yield case.rank([1, 4, 4, 4, 8])
    case = Case("rank/two-tied", "truncated-half-ranks", "Ranks 1 and 2 share 1.5.")
    yield case.rank([4, 4, 8, 9, 9])
    case = Case("rank/largest", "8-bit-overflow", "Half-ranks reach 500.")
    yield case.rank(range(250))
    case = Case("rank/wide", "signed-comparison 16-bit-overflow", "Equal in their low 16 bits.")
    yield case.rank([0, 2**16, 2**16, 2**17, 2**31])
    yield Case("rank/empty", "sort-bounds", "There is nothing to write.").rank([])


def _sums() -> Iterator[Case]:
    case = Case("sum/paper", "tie-rank", "Table II of Hughes et al. 2002: R is 79.")
    yield case.sum([1, 2, 2, 3, 5, 7], [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 4])
    case = Case("sum/half", "truncated-half-ranks", "R is 1.5.")
    yield case.sum([4], [4])
    case = Case("sum/empty", "sort-bounds", "Either set may be empty.")
    yield case.sum([], [1]).sum([3, 1], [])
    case = Case("sum/zeros-dropped", "zeros-counted", "Zeros take no rank in either set.")
    yield case.sum([0, 0, 0, 0, 1], [0] * 50)
    case = Case("sum/zeros-kept", "zeros-not-kept", "Zeros tie.")
    yield case.sum([0, 1], [0, 0, 2], KEEP_ZEROS)
    case = Case("sum/high-bit", "signed-comparison", "Bit 31 is no sign.")
    yield case.sum([2**31], HIGH)
    case = Case("sum/default-size", "8-bit-overflow", "R is 265.")
    yield case.sum([9] * 5, [1] * 50)
    case = Case("sum/largest", "8-bit-overflow signed-comparison", "62,750 needs all 16 bits.")
    yield case.sum([1] * 250, [])
    case = Case("sum/full-pool", "unchecked-input 8-bit-overflow", "250 together are allowed.")
    yield case.sum([3], [2] * 249)
    case = Case("sum/wide", "16-bit-overflow", "None of these is zero.")
    yield case.sum([2**16, 2**17], [1, 2**16, 2**18])
