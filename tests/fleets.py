"""Small fleets for tests."""

import numpy as np
import polars as pl

from ranksum.durations import DAY
from ranksum.fleet.fleet import Fleet


def fleet_of(failed=(), interval=DAY, model="M", **attributes):
    """Each attribute is a list of drives, and each drive a list of readings."""
    lengths = [len(drive) for drive in next(iter(attributes.values()))]
    return Fleet(
        serials=np.array([f"D{number:05d}" for number in range(len(lengths))], dtype=object),
        models=np.full(len(lengths), model, dtype=object),
        failed=np.isin(np.arange(len(lengths)), failed),
        starts=np.concatenate([[0], np.cumsum(lengths)]),
        time=np.concatenate([np.arange(length) * interval for length in lengths]),
        columns=pl.DataFrame(
            {
                name: drives.ravel() if isinstance(drives, np.ndarray) else sum(drives, [])  # noqa: RUF017
                for name, drives in attributes.items()
            }
        ),
        interval=interval,
    ).decoded()


def bursty_fleet(drives, days=12, seed=0, failed=0):
    """Three counters. One drive in five has bursts, and the first `failed` have larger ones."""
    rng = np.random.default_rng(seed)
    trouble = np.where(rng.random(drives) < 0.2, rng.random(drives), 0)
    trouble[:failed] = 1.5
    counters = {}
    for number in (5, 187, 197):
        bursts = rng.random((drives, days)) < 0.4 * trouble[:, None]
        sizes = rng.geometric(0.05 / (1 + trouble[:, None]), (drives, days))
        counters[f"smart_{number}_raw"] = np.cumsum(bursts * sizes, axis=1)
    return fleet_of(failed=range(failed), **counters)


def write_csv(fleet, path):
    roles = {
        "date": pl.from_epoch(pl.Series(fleet.time), time_unit="s"),
        "serial_number": fleet.per_reading(fleet.serials).astype(str),
        "model": fleet.per_reading(fleet.models).astype(str),
        "failure": (fleet.per_reading(fleet.failed) & (fleet.time_left == 0)).astype(int),
    }
    pl.DataFrame(roles).hstack(fleet.columns).write_csv(path)
    return path


def contents(fleet):
    """Everything that a fleet says, in a form that compares with ==."""
    arrays = (fleet.serials, fleet.models, fleet.failed, fleet.starts, fleet.time)
    return [array.tolist() for array in arrays], fleet.columns.to_dict(as_series=False)
