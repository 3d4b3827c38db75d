"""Measure the tables of docs/results.md again: python -m tools.benchmarks.results [NAME...]

In that page, each table follows a comment with the name of the benchmark that prints it. With no
names, all are run, which takes an hour. `timed` names those that need a quiet machine. Each
table is saved as it is measured, so a run can be resumed.
"""

import re
import subprocess
import sys
from pathlib import Path

from ranksum.output import write_text

PAGE = Path(__file__).parents[2] / "docs" / "results.md"
TIMED = ("kernel", "commands", "reports", "history", "prometheus", "scale")
# The module of each and its arguments, where those are not just its name.
COMMANDS = {
    "methods": ("tools.benchmarks.detection", "methods"),
    "steps": ("tools.benchmarks.detection", "steps"),
    "splits": ("tools.benchmarks.detection", "splits"),
    "builtin": ("tools.profiles.builtin",),
    "families": ("tools.profiles.families",),
    "mutants": ("tools.mutation.run",),
}
TABLE = r"(?:\|.*\n)+"


def measure(name):
    words = COMMANDS.get(name, (f"tools.benchmarks.{name}",))
    done = subprocess.run([sys.executable, "-m", *words], stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{name} failed:\n{done.stdout}")
    return re.findall(f"^{TABLE}", done.stdout, re.M)


def with_tables(page, name, tables):
    marker = f"<!-- {name} -->\n"
    first, *others = re.split(f"{marker}(?:{TABLE})?", page)
    pairs = zip(tables, others, strict=True)
    return first + "".join(marker + table + text for table, text in pairs)


def main(names):
    if names == ["timed"]:
        names = TIMED
    names = names or list(dict.fromkeys(re.findall(r"<!-- (\w+) -->", PAGE.read_text())))
    for done, name in enumerate(names):
        print(f'Measuring {name}. To resume here: ONLY="{" ".join(names[done:])}"', flush=True)
        tables = measure(name)
        write_text(PAGE, with_tables(PAGE.read_text(), name, tables))


if __name__ == "__main__":
    main(sys.argv[1:])
