"""Disk-drive failure warnings at a false-alarm rate that you choose.

The names in `__all__` are the public API. Everything else may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ranksum.calibration.calibrate import calibrate
    from ranksum.comparison.compare import compare
    from ranksum.core.detector import Channel
    from ranksum.core.ranks import rank_sum, scan
    from ranksum.errors import InputError
    from ranksum.evaluation.evaluate import evaluate, score
    from ranksum.profiles.monitor import Monitor
    from ranksum.profiles.profile import Profile
    from ranksum.reading.read_fleet import read_fleet
    from ranksum.studies.attributes import study_attributes
    from ranksum.studies.health import study_health
    from ranksum.studies.reliability import study_reliability
    from ranksum.studies.replacement import study_replacement
    from ranksum.studies.soft_errors import study_soft_errors
    from ranksum.verdicts.check import check

__all__ = [
    "Channel",
    "InputError",
    "Monitor",
    "Profile",
    "calibrate",
    "check",
    "compare",
    "evaluate",
    "rank_sum",
    "read_fleet",
    "scan",
    "score",
    "study_attributes",
    "study_health",
    "study_reliability",
    "study_replacement",
    "study_soft_errors",
]

# Loaded on first use, so that `ranksum --help` does not wait for NumPy and Polars.
_MODULES = {
    "Channel": "core.detector",
    "InputError": "errors",
    "Monitor": "profiles.monitor",
    "Profile": "profiles.profile",
    "calibrate": "calibration.calibrate",
    "check": "verdicts.check",
    "compare": "comparison.compare",
    "evaluate": "evaluation.evaluate",
    "rank_sum": "core.ranks",
    "read_fleet": "reading.read_fleet",
    "scan": "core.ranks",
    "score": "evaluation.evaluate",
    "study_attributes": "studies.attributes",
    "study_health": "studies.health",
    "study_reliability": "studies.reliability",
    "study_replacement": "studies.replacement",
    "study_soft_errors": "studies.soft_errors",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("ranksum")
    if name not in _MODULES:
        raise AttributeError(f"module 'ranksum' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"ranksum.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
