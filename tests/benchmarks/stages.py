"""Runs a ranksum command, and then prints the seconds of each of its stages as JSON."""

import gc
import json
import os
import sys
import time
from importlib import import_module

# The module and the function that make up each stage of `calibrate`.
STAGES = {
    "Reading": ("ranksum.shards.sharding", "HeldFrames"),
    "Assembling": ("ranksum.shards.sharding", "fleet_in_memory"),
    "Calibrating": ("ranksum.cli.calibrating", "follow_recipe"),
    "`rarity` beside it": ("ranksum.cli.calibrating", "rarity_baseline"),
}


def timed(function, stage, seconds):
    def run(*arguments, **keywords):
        start = time.perf_counter()
        result = function(*arguments, **keywords)
        seconds[stage] += time.perf_counter() - start
        return result

    return run


def main():
    # As the installed command does.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    start = time.perf_counter()
    cli = import_module("ranksum.cli.main").cli
    import_module("scipy.special")
    modules = {name: import_module(name) for name, _ in STAGES.values()}
    seconds = {"Imports": time.perf_counter() - start} | dict.fromkeys(STAGES, 0)
    for stage, (module, name) in STAGES.items():
        setattr(modules[module], name, timed(getattr(modules[module], name), stage, seconds))
    cli(sys.argv[1:], standalone_mode=False)
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
