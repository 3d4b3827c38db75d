"""`make mutants`: shows that no small change to the core goes unnoticed.

Each mutant meets the standard vectors. One that passes them must compile to the same code as the
core, or be in survivors.toml: as equivalent, or as beyond the protocol and failing the C tests.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from enum import Enum
from multiprocessing import Pool
from pathlib import Path

from tests.programs import run
from tools.benchmarks.measure import show
from tools.mutation.mutants import mutants_of

ROOT = Path(__file__).parents[2]
CSRC = ROOT / "csrc"
SURVIVORS = Path(__file__).with_name("survivors.toml")
LAST_SURVIVORS = ROOT / "build" / "mutants.txt"
CC = [os.environ.get("CC", "cc"), "-std=c99", "-pipe", "-w", f"-I{CSRC}"]
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
# Of processor time, so that a busy machine does not make a mutant seem to hang.
VECTORS_SECONDS = 0.2
C_TESTS_SECONDS = 3


class Fate(Enum):
    NOT_C = "do not compile"
    CAUGHT = "fail the standard vectors"
    SAME_CODE = "compile to the same code"
    CAUGHT_IN_C = "pass the vectors, and fail the C tests"
    UNNOTICED = "pass the vectors and the C tests"


# No vector calls these, which only the store does. `vectors verify` tests them by its lives.
STORE_ONLY = (
    "slot_by_steps",
    "ranksum_monitor_update_by_steps",
    "ranksum_empty_windows",
    "ranksum_monitor_attach",
)
SURVIVING = (Fate.CAUGHT_IN_C, Fate.UNNOTICED)


class Trial:
    """A folder in which the tests are built once, and each mutant is then linked with them."""

    def __init__(self, folder, core):
        self.folder = folder
        runner = ROOT / "vectors" / "ranksum_runner.c"
        run(*CC, "-O2", "-DRANKSUM_RUNNER_MAIN", "-c", runner, cwd=folder)
        c_tests = [ROOT / "tests" / "c" / "test_core.c", CSRC / "host" / "ranksum_batch.c"]
        run(*CC, *SANITIZE, "-c", *c_tests, cwd=folder)
        # The batch kernel has its own copy of the core, which must not stand in for the mutant.
        run("objcopy", "-w", "--keep-global-symbol=ranksum_batch_*", "ranksum_batch.o", cwd=folder)
        self.core_code = self.build(core, "-O2", "-c").read_bytes()
        if not (self.passes_vectors(core) and self.passes_c_tests(core)):
            sys.exit("The core itself fails its tests.")

    def fate(self, source):
        try:
            if not self.passes_vectors(source):
                return Fate.CAUGHT
        except subprocess.CalledProcessError:
            return Fate.NOT_C
        if self.build(source, "-O2", "-c").read_bytes() == self.core_code:
            return Fate.SAME_CODE
        return Fate.UNNOTICED if self.passes_c_tests(source) else Fate.CAUGHT_IN_C

    def passes_vectors(self, source):
        return succeeds(VECTORS_SECONDS, self.build(source, "../ranksum_runner.o"))

    def passes_c_tests(self, source):
        program = self.build(source, *SANITIZE, "../test_core.o", "../ranksum_batch.o")
        return succeeds(C_TESTS_SECONDS, program, "--quick")

    def build(self, source, *arguments):
        own_folder = self.folder / str(os.getpid())
        own_folder.mkdir(exist_ok=True)
        (own_folder / "mutant.c").write_text(source)
        words = [*CC, "mutant.c", *arguments, "-o", "built"]
        subprocess.run(words, cwd=own_folder, check=True, capture_output=True)
        return own_folder / "built"


def succeeds(seconds, program, *arguments):
    result = subprocess.run(
        [program, *arguments],
        cwd=program.parent,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env={"ASAN_OPTIONS": "symbolize=0:detect_leaks=0"},
        preexec_fn=lambda: signal.setitimer(signal.ITIMER_PROF, seconds),
    )
    return result.returncode == 0


def listed_fates():
    lists = tomllib.loads(SURVIVORS.read_text())
    fates = {"equivalent": Fate.UNNOTICED, "beyond_the_protocol": Fate.CAUGHT_IN_C}
    return {
        name: fates[kind]
        for kind, groups in lists.items()
        for group in groups
        for name in group["mutants"]
    }


def complaint_about(name, fate, listed):
    if name in listed and fate != listed[name]:
        return f"Wrongly listed, since it is among those that {fate.value}: {name}"
    if fate == Fate.CAUGHT_IN_C and name.partition(":")[0] in STORE_ONLY:
        return None
    if name not in listed and fate in SURVIVING:
        return f"Not listed, and among those that {fate.value}: {name}"
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--again", action="store_true", help="try only the last run's survivors")
    parser.add_argument("--jobs", type=int, default=1, help="how many to try at once")
    flags = parser.parse_args()
    core = (CSRC / "ranksum.c").read_text()
    listed = listed_fates()
    mutants = list(mutants_of(core))
    if flags.again:
        wanted = {*LAST_SURVIVORS.read_text().splitlines(), *listed}
        mutants = [mutant for mutant in mutants if mutant.name in wanted]
    print(f"Trying {len(mutants):,} mutants.", flush=True)
    gone = sorted(listed.keys() - {mutant.name for mutant in mutants})
    for name in gone:
        print(f"Listed, but there is no such mutant: {name}")
    complaints = len(gone)
    fates = {}
    with tempfile.TemporaryDirectory() as folder, Pool(flags.jobs) as pool:
        trial = Trial(Path(folder), core)
        results = pool.imap(trial.fate, [mutant.source for mutant in mutants])
        for mutant, fate in zip(mutants, results, strict=True):
            fates[mutant.name] = fate
            if complaint := complaint_about(mutant.name, fate, listed):
                print(complaint, flush=True)
                complaints += 1
    survivors = [name for name, fate in fates.items() if fate in SURVIVING]
    LAST_SURVIVORS.parent.mkdir(exist_ok=True)
    LAST_SURVIVORS.write_text("\n".join(survivors))
    counts = Counter(fates.values())
    show(["Mutants that", "Count"], [[fate.value, f"{counts[fate]:,}"] for fate in Fate])
    if complaints:
        sys.exit(f"{complaints:,} are not accounted for in {SURVIVORS}.")


if __name__ == "__main__":
    main()
