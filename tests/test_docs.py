"""The manual's examples run, and its links lead somewhere."""

import os
import re
import sys
from pathlib import Path

import pytest

from tests.programs import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# What an example needs beyond the plain install, by a word in it.
MODULES = {"--target": "unicorn", "study attributes": "statsmodels", "study replacement": "rgf"}


def examples(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))


@pytest.fixture(scope="module")
def fleets(command, tmp_path_factory):
    home = tmp_path_factory.mktemp("fleets")
    for seed, name in enumerate(("history", "other-drives")):
        (home / name).mkdir()
        command("simulate", "--drives", 2500, "--seed", seed, "-o", home / name / "fleet.parquet")
    return home


@pytest.mark.parametrize(
    ("page", "language"),
    [
        pytest.param(page, language, id=f"{page.stem}-{language}")
        for page in PAGES
        for language in ("sh", "python")
        if examples(page, language)
    ],
)
def test_the_examples(page, language, fleets, tool, tmp_path):
    script = examples(page, language)
    for word, module in MODULES.items():
        if word in script:
            pytest.importorskip(module)
    if "--prove" in script:
        tool("frama-c")
    if "smartctl" in script:
        tool("smartctl")
    for folder in fleets.iterdir():
        (tmp_path / folder.name).symlink_to(folder)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    runner = ("bash", "-euo", "pipefail") if language == "sh" else (sys.executable,)
    printed = run(*runner, "-c", script, cwd=tmp_path, env=os.environ | {"PATH": path})
    assert printed
    if language == "sh":
        printed_lines = [line.split() for line in printed.splitlines()]
        for line in filter(None, examples(page, "output").splitlines()):
            assert line.split() in printed_lines


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
