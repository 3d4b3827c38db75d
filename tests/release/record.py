"""Records what the installed ranksum promises, in a folder named for its version.

At a release, add what is new to runs.txt, api.py and tests/samples, and run in its checkout:

    RANKSUM_DATA=... .venv/bin/python -m tests.release.record

A record is never made again: the tests beside this file hold every later commit to each one.
Only a wrong result is corrected in it. These were: exit status 0 for a history that had stopped,
a sound drive's `risk` on a failing one, and a yearly rate from four days. The last two are null,
which those releases gave too where they had no figure.
"""

import hashlib
import json
import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import ranksum
from tests.programs import run
from tests.release import api, flags, header, outputs
from tests.release.inputs import HISTORY, readings_of, write_inputs

HERE = Path(__file__).parent
SAMPLES = HERE.parent / "samples"
CHECKOUT = Path(ranksum.__file__).parents[1]
RANKSUM = (sys.executable, "-m", "ranksum")
LINE_WIDTH = 160
QUIET_READINGS = 5  # these leave samples in the windows, and no warning


def as_json(value, indent=""):
    """With a line for each fact, so that it can be read and searched."""
    text = json.dumps(value)
    if not isinstance(value, dict) or len(text) <= LINE_WIDTH // 2:
        return text
    inner = indent + "  "
    lines = [f"{inner}{json.dumps(key)}: {as_json(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def record_surface(folder, scratch):
    write_inputs(scratch)
    lines = (HERE / "runs.txt").read_text().splitlines()
    runs = [line for line in lines if line and not line.startswith("#")]
    surface = {
        "flags.json": flags.describe(),
        "outputs.json": outputs.describe(runs, scratch),
        "api.json": api.describe(scratch),
    }
    for name, facts in surface.items():
        (folder / name).write_text(as_json(facts) + "\n")
    declarations = (CHECKOUT / "csrc" / "ranksum.h").read_text()
    (folder / "header.c").write_text(header.proof(declarations))


def record_port(profile, folder, scratch):
    """The config that a profile exports, and what the example makes of some readings."""
    port = scratch / profile.stem
    run(*RANKSUM, "export", profile, "-o", port)
    run("cc", "-std=c99", "example.c", "ranksum.c", "-o", "example", cwd=port)
    attributes = len(ranksum.Profile.load(profile).attributes)
    readings = ""
    for count in (0, 0, 1, 1, -1, 9, 9, 0, 0, 0, 0, 0, 16, 80, 400, 3000, 2**40, -1, 2**48 - 1):
        shares = [count >> place for place in range(attributes)]
        readings += " ".join(map(str, shares)) + "\n"
    kept = folder / "ports" / profile.stem
    kept.mkdir(parents=True)
    shutil.copy(port / "example.c", folder / "ports")
    shutil.copy(port / "ranksum_config.h", kept)
    (kept / "readings.txt").write_text(readings)
    (kept / "replayed.txt").write_text(run(port / "example", "-", input=readings))
    (kept / "shown.txt").write_text(run(port / "example"))


def record_slots(folder):
    """The two slots that `save_changes` leaves after the readings of each port."""
    for port in sorted(folder.glob("ports/*/")):
        monitor = ranksum.Monitor(ranksum.Profile.load(SAMPLES / f"{port.name}.json"))
        for reading in readings_of(port):
            monitor.update(reading)
            while state := monitor.save_changes():
                (port / f"slot-{monitor.sequence & 1}.bin").write_bytes(state)


def record_recipe_slots(folder, scratch):
    """The two slots that the recipe leaves before each port's warning, and after its readings."""
    for port in sorted(folder.glob("ports/*/")):
        export = scratch / port.name
        sources = [HERE / "recipe_slots.c", export / "ranksum.c"]
        run("cc", "-std=c99", f"-I{export}", *sources, "-o", export / "slots")
        lines = (port / "readings.txt").read_text().splitlines(keepends=True)
        for name, readings in {"quiet": lines[:QUIET_READINGS], "warned": lines}.items():
            slots = run(export / "slots", input="".join(readings))
            (port / f"recipe-{name}.hex").write_text(slots)


def record_product(folder, scratch):
    """An export with its profile's vectors, as a firmware team keeps them."""
    product = scratch / "product"
    profile = SAMPLES / "profile-v1.json"
    run(*RANKSUM, "export", profile, "-o", product)
    run(*RANKSUM, "vectors", "generate", "--profile", profile, "-o", product / "vectors")
    shutil.make_archive(folder / "product", "zip", product)


def record_history(folder, scratch):
    """What the sample of a collected history holds, and a history that this release collected."""
    shutil.copytree(scratch / "history", folder / "collected", ignore=shutil.ignore_patterns(".*"))
    run(*RANKSUM, "convert", HISTORY, "-o", folder / "history.csv")


def record_files(folder):
    shutil.make_archive(folder / "vectors", "zip", CHECKOUT / "vectors")
    digests = {
        sample.name: hashlib.sha256(sample.read_bytes()).hexdigest()
        for sample in sorted(SAMPLES.iterdir())
    }
    (folder / "samples.json").write_text(as_json(digests) + "\n")
    fleet = Path(os.environ["RANKSUM_DATA"], "backblaze-2018-st4000dm000.parquet")
    run(*RANKSUM, "calibrate", fleet, "--far", "0.2", "-o", folder / "profile-2018.json")


def main():
    folder = HERE / ranksum.__version__
    if folder.exists():
        sys.exit(f"{folder} is already recorded. Raise the version in pyproject.toml.")
    with TemporaryDirectory() as name:
        scratch = Path(name)
        draft = scratch / "record"
        draft.mkdir()
        record_surface(draft, scratch)
        for profile in sorted(SAMPLES.glob("profile-*.json")):
            record_port(profile, draft, scratch)
        record_slots(draft)
        record_recipe_slots(draft, scratch)
        record_product(draft, scratch)
        record_history(draft, scratch)
        record_files(draft)
        shutil.copytree(draft, folder)


if __name__ == "__main__":
    main()
