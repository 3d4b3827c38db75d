"""Prints each dependency and build tool of the named pyproject.toml, pinned to its lower bound."""

import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement


def lowest(text: str) -> str:
    requirement = Requirement(text)
    for clause in requirement.specifier:
        if clause.operator in (">=", "~=", "=="):
            return f"{requirement.name}=={clause.version}"
    sys.exit(f"pyproject.toml: {text} has no lower bound. Give it the oldest version that works.")


def main() -> None:
    pyproject = tomllib.loads(Path(sys.argv[1]).read_text("utf-8"))
    for text in pyproject["build-system"]["requires"] + pyproject["project"]["dependencies"]:
        print(lowest(text))


if __name__ == "__main__":
    main()
