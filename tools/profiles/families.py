"""Build the built-in profile of each family, and print what they do: make builtin

Every limit comes from drives in service alone. The failures only measure what it then detects.
"""

import logging
import os
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import ranksum
from ranksum import Channel, Profile
from ranksum.calibration.measurements import peak_quantiles
from ranksum.calibration.rarity import LEVEL_WEIGHT, rarity_reference
from ranksum.core.constants import DEFAULT_REFERENCE
from ranksum.evaluation.prepare import prepare
from ranksum.evaluation.scoring import peak_samples, peaks
from ranksum.profiles.folder import builtin_profiles, file_names
from ranksum.profiles.profile import builtin_profile, checksum
from ranksum.verdicts.drive import latest_table
from tools.benchmarks.measure import show

FOLDER = Path(ranksum.__file__).parent / "profiles" / "families"
# Another operator's drives may be older than those of the field reports, so they are a second test.
SECOND_FLEET_MODEL = "ST12000NM0007"
SECOND_FLEET_PERCENT = 3
LARGE_MODEL = r"ST[1-3]\d000|[HW]UH72[12]\d|M[GN]\d\dACA[12]\d"  # of 10 TB or more
LARGE_MODELS_MEASURED = 16


@dataclass(frozen=True)
class Recipe:
    name: str
    kind: str
    models: str
    warned_percent: float  # the most that its limit may warn of the field reports
    attributes: tuple[str, ...] = ()  # a disk has the pooled profile's channels


# The labels of each kind of disk. Helium shows in the field reports as attribute 22 on Ultrastars,
# and as 23 and 24 on Toshibas. WD sells air-filled disks of 8 to 12 TB under very like names.
ULTRASTAR_LABELS = (
    r"[HW][US]H7\d|HUS726060ALA64",
    r"HDN72(8080|1010)",  # Deskstar NAS
    r"WD80(E[MZ]AZ|E[FZ]ZX|EMZZ|EFAX.68L|PURZ|PUZX|01FFWX|0[23]FRYZ)",
    r"WD10(0E[FMZ]A[XZ]|1KFBX|1KRYZ)",
    r"WD(?!120EFGX)(12[01]|1[4-9]\d|2\d\d)[A-Z]{4}",
    r"MB012000GWDFE",  # HPE
)
TOSHIBA_LABELS = (
    r"(?<![A-Z])M[GN](0[6-9]|1\d)[A-Z]",
    r"HDW[GR]\d[12][A-Z]",  # N300 and X300 of 10 TB or more
    r"MB014000GWTFF",  # HPE
)
SEAGATE_LABELS = (r"ST(1[2-9]|[23]\d)000[A-Z]{2}", r"OOS(1[2-9]|[23]\d)000G")
RECIPES = (
    Recipe("Ultrastar helium", "disk", "|".join(ULTRASTAR_LABELS), 1.5),
    Recipe("Toshiba MG", "disk", "|".join(TOSHIBA_LABELS), 1.5),
    Recipe("Seagate 12 TB+", "disk", "|".join(SEAGATE_LABELS), 1.5),
    # Flash has a lower share, since its own verdict and its spare warn some 0.5% more.
    Recipe("SATA SSD", "ssd", "", 0.7, tuple(f"smart_{n}_raw" for n in (5, 187, 197, 198))),
    Recipe("NVMe", "nvme", "", 0.3, ("nvme_media_errors",)),
)


def data(name):
    return Path(os.environ["RANKSUM_DATA"], name)


def read_second_fleet():
    path = data("backblaze-2020-st12000nm0007.csv")
    fleet = ranksum.read_fleet(path, rounded="skip")
    good = fleet.select(~fleet.failed)
    return replace(good, models=np.full(good.drive_count, SECOND_FLEET_MODEL, object))


def lowest_limit(channels, fleet, percent):
    scores = np.sort(peaks(channels, prepare(fleet, Profile(channels, 0))))
    return int(scores[-int(len(scores) * percent / 100) - 1])


def rare_levels(recipe, drives):
    channels = []
    for attribute in recipe.attributes:
        samples = peak_samples(drives, attribute, "level")
        reference = rarity_reference(samples[samples >= 0], DEFAULT_REFERENCE)
        level = Channel(attribute, reference, transform="level", window=1, weight=LEVEL_WEIGHT)
        channels.append(level)
    return channels


def build(recipe, field, kinds, second_fleet):
    """Return the profile of one family.

    A disk's limit is never above the pooled profile's, so no family is less sensitive than that.
    """
    fits = [re.search(recipe.models, model, re.IGNORECASE) is not None for model in field.models]
    drives = field.select(np.array(fits) & (kinds == recipe.kind))
    pooled = builtin_profile()
    channels = pooled.channels if recipe.kind == "disk" else rare_levels(recipe, drives)
    drives = prepare(drives, Profile(channels, 0))
    drives = drives.select(np.any([drives.drives_with(c.attribute) for c in channels], axis=0))
    limit = lowest_limit(channels, drives, recipe.warned_percent)
    if recipe.kind == "disk":
        if re.search(recipe.models, SECOND_FLEET_MODEL):
            limit = max(limit, lowest_limit(channels, second_fleet, SECOND_FLEET_PERCENT))
        limit = min(limit, pooled.limit)
    profile = Profile(channels, limit)
    family = {
        "name": recipe.name,
        "kind": recipe.kind,
        "models": recipe.models,
        "drives": drives.drive_count,
        "warned_percent": round(100 * float(np.mean(peaks(channels, drives) > limit)), 2),
    }
    good_peaks = {
        f"{name}:level": peak_quantiles(peak_samples(drives, name, "level"))
        for name in profile.attributes
    }
    record = {"family": family, "good_peaks": good_peaks, "checksum": checksum(profile)}
    return replace(profile, calibration=record)


def is_warned(drive):
    return drive["status"] in ("warning", "failing")


def percent(marks):
    return f"{100 * np.mean(list(marks)):.1f}"


def results(profile, field, second_fleet, failures):
    """Return the detection and warning rates of `check`, with all its findings, under `profile`.

    With None, each drive is judged by its family's profile.
    """
    reports = ranksum.check(field, profile)["drives"]
    flash = [drive for drive in reports if drive["kind"] in ("ssd", "nvme")]
    measured = [drive for drive in flash if drive["calibrated"]]
    failed = ranksum.check(failures, profile)["drives"]
    large = Counter(drive["model"] for drive in failed if re.search(LARGE_MODEL, drive["model"]))
    detected = [
        100 * np.mean([is_warned(drive) for drive in failed if drive["model"] == model])
        for model, _ in large.most_common(LARGE_MODELS_MEASURED)
    ]
    return {
        "Failures detected, mean of 16 models of 10 TB or more": f"{np.mean(detected):.1f}",
        "The worst of those": f"{min(detected):.1f}",
        "Field disks warned": percent(is_warned(d) for d in reports if d["kind"] == "disk"),
        "Backblaze's ST12000NM0007 in service warned": percent(
            map(is_warned, ranksum.check(second_fleet, profile)["drives"])
        ),
        "SSD and NVMe drives judged by a profile": percent(drive["calibrated"] for drive in flash),
        "SSD and NVMe drives warned": percent(map(is_warned, measured or flash)),
    }


def main():
    field = ranksum.read_fleet(data("field-reports.tar.xz"))
    kinds = latest_table(field).kinds
    second_fleet = read_second_fleet()
    names = file_names(recipe.name for recipe in RECIPES)
    FOLDER.mkdir(exist_ok=True)
    rows = []
    for recipe in RECIPES:
        profile = build(recipe, field, kinds, second_fleet)
        profile.save(FOLDER / names[recipe.name])
        family = profile.calibration["family"]
        warned = f"{family['warned_percent']:.2f}"
        rows.append([recipe.name, f"{family['drives']:,}", f"{profile.limit:,}", warned])
    show(["Family", "Reports", "Limit", "Over it, %"], rows)
    builtin_profiles.cache_clear()
    failures = ranksum.read_fleet(data("backblaze-2020-2025-failures.parquet"))
    pooled = results("builtin", field, second_fleet, failures)
    by_family = results(None, field, second_fleet, failures)
    show(["Percent", "Pooled", "By family"], [[key, pooled[key], by_family[key]] for key in pooled])


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()
