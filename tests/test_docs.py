"""The manual's examples run, and its links lead somewhere."""

import os
import re
import sys
from pathlib import Path

import pytest

from tests.programs import run
from tests.reports import report, write_days

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
# What an example needs beyond the plain install, by a word in it.
MODULES = {"--target": "unicorn", "study attributes": "statsmodels"}


def examples(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))


def assert_printed(sample, printed):
    printed_lines = [line.split() for line in printed.splitlines()]
    for line in filter(None, sample.splitlines()):
        assert line.split() in printed_lines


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
        assert_printed(examples(page, "output"), printed)


def test_the_readme_s_samples_are_real(command, fleet_2018, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sick = report(0, {197: 624}, serial="ZA1B2C3D", model="ST12000NM0127")
    printed = command("check", write_days(tmp_path / "reports", [sick]), status=1).stdout
    (tmp_path / "history").mkdir()
    (tmp_path / "history" / fleet_2018.name).symlink_to(fleet_2018)
    for line in examples(README, "sh").splitlines():
        printed += command(*line.split()[1:]).stdout
    sample = examples(README, "text")
    assert sample
    assert_printed(sample, printed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_s_figures_are_those_of_the_results():
    results = (ROOT / "docs" / "results.md").read_text()
    rows = re.findall(
        r"^\| (\w+) \| ([\d.]+)% \| ([\d.]+)% \| ([\d.]+)% \|", README.read_text(), re.M
    )
    assert len(rows) == 3
    for peer, far, theirs, ours in rows:
        assert f"| {peer} | {theirs} ({far}) | {ours} (" in results
    [later] = re.findall(r"([\d.]+)% in the next 180", README.read_text())
    assert re.search(rf"Those six\*\* \|[^|]+\| {later} ", results)
