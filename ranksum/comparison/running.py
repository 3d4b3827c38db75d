"""Every method through every split of every repeat."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ranksum.comparison.periods import target_to_fit
from ranksum.comparison.protocol import run_fold
from ranksum.comparison.record import MethodRecord
from ranksum.comparison.splitting import Splitting
from ranksum.errors import InputError
from ranksum.methods.method import Method, Setting
from ranksum.notices import track

Makers = dict[str, Callable[[Setting], Method]]


class Runs(NamedTuple):
    repeats: list[dict[str, MethodRecord]]  # each has the methods that ran on every repeat
    skipped: dict[str, str]  # why each other method could not run


def run_all(makers: Makers, splitting: Splitting, seeds: Sequence[int], setting: Setting) -> Runs:
    records = {seed: {name: MethodRecord() for name in makers} for seed in seeds}
    skipped: dict[str, str] = {}
    splits = [(seed, make_split) for seed in seeds for make_split in splitting.splits(seed)]
    first_name = next(iter(makers))
    for (seed, make_split), name in track(list(product(splits, makers)), "Comparing"):
        if name == first_name:
            split = make_split()
            to_fit = replace(setting, seed=seed, target=target_to_fit(setting.target, split))
        if name in skipped:
            continue
        try:
            method = makers[name](to_fit)
            fold = run_fold(method, split, setting)
        except InputError as error:
            skipped[name] = str(error)
        else:
            records[seed][name].add(method, fold, split)
    ran = [name for name in makers if name not in skipped]
    if not ran:
        reasons = " ".join(f"{name}: {reason}" for name, reason in skipped.items())
        raise InputError(f"no method can run on this data. {reasons}")
    return Runs([{name: records[seed][name] for name in ran} for seed in seeds], skipped)
