"""Put the annotations of csrc/proof into a copy of the core, and run Frama-C's WP on it."""

import os
import re
import shutil
from typing import NamedTuple

from ranksum.firmware.sources import CSRC
from tests.programs import run

PROOF = CSRC / "proof"
TOOLS = ("frama-c", "why3", "z3", "cvc4")
ANNOTATION = re.compile(
    r"/\* (?:Before (?P<declared>\w+)|In (?P<function>\w+), before `(?P<code>[^`]+)`) \*/\n"
    r"(?P<acsl>/\*@.*?\*/\n)",
    re.DOTALL,
)


class Prover(NamedTuple):
    driver: str
    command: str


# Each is limited in steps, so a loaded machine gives the same answers. Z3's thresholds stop it
# from unfolding the recursive definitions without end.
Z3 = (
    "z3 -smt2 rlimit=2000000 auto_config=false smt.mbqi=false"
    " smt.qi.eager_threshold=5 smt.qi.lazy_threshold=10"
)
PROVERS = {
    "z3": Prover("z3_471_nobv", f"{Z3} %f"),
    # It splits cases in the goal's own order, which makes the loops' proofs far less chancy.
    "z3-ordered": Prover("z3_471_nobv", f"{Z3} smt.case_split=3 %f"),
    "cvc4": Prover("cvc4_17", "cvc4 --stats --rlimit=100000 --lang=smt2 %f"),
}
# The provers drown in these facts from WP's library. To withhold a fact can only lose a proof.
WITHHELD = """
theory frama_c_wp.memory.Memory
  remove prop included_trans
  remove prop separated_1
  remove prop separated_included
  remove prop separated_sym
  remove prop separated_trans
end
"""
OPTIONS = (
    *("-machdep", "x86_32", "-wp", "-wp-rte"),
    *("-wp-ref-vars", "monitor"),  # it overlaps no other buffer, as ranksum.h asks
    # These simplifications cost more time than they save.
    *("-wp-no-pruning", "-wp-no-ground", "-wp-no-parasite", "-wp-no-filter-init"),
    "-wp-no-simplify-land-mask",
    *("-wp-cache", "none", "-wp-par", "1", "-wp-timeout", "300"),
)


def annotate(source):
    """Return the source with each annotation of contracts.h at the place that its heading names."""
    contracts = (PROOF / "contracts.h").read_text()
    annotations = list(ANNOTATION.finditer(contracts))
    assert len(annotations) == contracts.count("/*@")
    insertions = {}
    for annotation in annotations:
        name = annotation["declared"] or annotation["function"]
        function = re.search(rf"^\w.* {name}\((?s:.*?)^}}", source, re.MULTILINE)
        assert function, f"The core has no {name}."
        place = function.start()
        if annotation["code"]:
            code = r"\s+".join(map(re.escape, annotation["code"].split()))
            found = re.search(code, function[0])
            assert found, f"{name} has no `{annotation['code']}`."
            place += found.start()
        insertions[place] = insertions.get(place, "") + annotation["acsl"]
    for place in sorted(insertions, reverse=True):
        source = source[:place] + insertions[place] + source[place:]
    return '#include "lemmas.h"\n' + source


def configure_why3(folder):
    drivers = run("why3", "--print-datadir").strip() + "/drivers"
    config = "[main]\nmagic = 14\n"
    for name, prover in PROVERS.items():
        driver = folder / f"{name}.drv"
        driver.write_text(f'import "{drivers}/{prover.driver}.drv"\n{WITHHELD}')
        config += f'[prover]\nname = "{name}"\nshortcut = "{name}"\nversion = "1"\n'
        config += f'driver = "{driver}"\ncommand = "{prover.command}"\n'
    (folder / "why3.conf").write_text(config)
    return folder / "why3.conf"


def unproved_goals(folder, functions, provers, *options):
    """Return the goals of these functions that WP cannot prove of the core in `folder`."""
    for header in PROOF.glob("*.h"):
        shutil.copy(header, folder)
    (folder / "annotated.c").write_text(annotate((folder / "ranksum.c").read_text()))
    places = {"HOME": folder, "PWD": folder, "WHY3CONFIG": configure_why3(folder)}
    words = ("annotated.c", *OPTIONS, "-wp-fct", ",".join(functions), "-wp-prover", provers)
    log = run("frama-c", *words, *options, cwd=folder, env=os.environ | places)
    print(log)  # for pytest to show after a failure
    proved, goals = map(int, re.search(r"Proved goals: +(\d+) / (\d+)", log).groups())
    unproved = re.findall(r"Goal typed_(\w+)\b(?! : Valid)", log)
    assert goals > 0
    assert len(unproved) == goals - proved
    return unproved
