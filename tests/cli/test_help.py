"""Every `--help` is complete, and its examples run."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import click
import pytest

from ranksum.cli.main import cli
from tests.collecting.conftest import machine, mock_library  # noqa: F401
from tests.fleets import bursty_fleet, write_csv
from tests.nightly.conftest import new_webhook  # noqa: F401

HEADINGS = {
    "Choosing the readings": {"--model", "--interval", "--until"},
    "Reading the data": {
        *("--failures", "--column", "--model-column", "--failure-column"),
        *("--drive-column", "--time-column", "--time-unit", "--date-order", "--decimal"),
        *("--encoding", "--conflicts", "--rounded"),
    },
    "Reading from Prometheus": {"--selector", "--since"},
    "Large fleets": {"--scratch", "--scheduler"},
}
# Without one of these, its file is not read or its work is not done. There is no default to give.
ADDITIONS = {
    *("--report", "--failures", "--systemd", "--evaluation", "--transfer-to", "--command"),
    *("--save-preset", "--errors", "simulate --output", "evaluate --drives", "drive --profile"),
}


def walk(node=cli, path=""):
    yield path, node
    for name, child in getattr(node, "commands", {}).items():
        yield from walk(child, f"{path} {name}".strip())


COMMANDS = dict(walk())
GROUPS = [path for path, node in COMMANDS.items() if isinstance(node, click.Group)]
EXAMPLES = sorted({line for node in COMMANDS.values() for line in node.examples.values()})
every_command = pytest.mark.parametrize("path", COMMANDS)


def help_of(command, path, width=80):
    return command(*path.split(), "--help", terminal_width=width).stdout


def sections(text):
    _, *parts = re.split(r"^(\w[\w ]*):\n", text, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section):
    """Each flag's part of a section on one line, by its long spelling."""
    found = re.findall(r"^  (?:-\w, )?(--[\w-]+)(.*(?:\n   .*)*)", section, flags=re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in found}


def squeezed(text):
    """Without white space, since a line may break after a hyphen."""
    return "".join(text.split())


def parameters(path, kind):
    return [parameter for parameter in COMMANDS[path].params if isinstance(parameter, kind)]


@pytest.mark.parametrize("width", [50, 80])
@pytest.mark.parametrize("path", GROUPS)
def test_a_list_of_commands_shows_each_summary_whole(command, path, width):
    listed = sections(help_of(command, path, width))["Commands"]
    assert "..." not in listed
    for name, child in COMMANDS[path].commands.items():
        summary = child.help.partition("\n\n")[0]
        assert summary.endswith((".", "?"))
        assert squeezed(name + summary) in squeezed(listed)


@every_command
def test_a_description_follows_the_summary(command, path):
    _, _, description = COMMANDS[path].help.partition("\n\n")
    shown = help_of(command, path)
    assert description.strip()
    assert squeezed(description) in squeezed(shown)
    assert max(map(len, shown.splitlines())) <= 80


@every_command
def test_examples_are_not_wrapped(command, path):
    shown = sections(help_of(command, path, width=50))["Examples"].strip().splitlines()
    lines = [line.strip() for line in shown if not line.strip().startswith("#")]
    assert lines == list(COMMANDS[path].examples.values())
    assert len(lines) in (1, 2)
    assert all(f"ranksum {path}" in line for line in lines)


@every_command
def test_every_argument_is_explained(command, path):
    shown = sections(help_of(command, path)).get("Arguments", "")
    names = [each.human_readable_name.strip(".") for each in parameters(path, click.Argument)]
    assert re.findall(r"^  ([A-Z]+)  +\w", shown, flags=re.MULTILINE) == names


@every_command
def test_own_flags_come_first_and_the_others_under_their_headings(command, path):
    flags = {option.opts[-1] for option in parameters(path, click.Option)}
    expected = {heading: names & flags for heading, names in HEADINGS.items() if names & flags}
    if path == "drive":
        expected["Choosing the readings"].remove("--until")  # it has its own
    if path == "check":
        expected = {"Output": {"--format", "--output", "--report", "--all", "--json"}} | expected
    own = flags.difference(*expected.values()) | {"--help"}
    shown = sections(help_of(command, path))
    found = [(heading, set(entries(text))) for heading, text in shown.items() if entries(text)]
    assert found == [("Options", own), *expected.items()]


@every_command
def test_every_flag_has_its_meaning_unit_and_default(command, path):
    shown = entries(help_of(command, path))
    for option in parameters(path, click.Option):
        name = option.opts[-1]
        assert re.fullmatch(r"[A-Z]\S*( \S+){3,}\.", option.help), name
        assert not shown[name].startswith(("TEXT", "INTEGER", "FLOAT")), name
        if not (option.is_flag or option.multiple or {name, f"{path} {name}"} & ADDITIONS):
            assert re.search(r"\[(default:|required)", shown[name]), name


@every_command
def test_every_choice_is_explained(command, path):
    shown = entries(help_of(command, path))
    for option in parameters(path, click.Option):
        name = option.opts[-1]
        if (
            not isinstance(option.type, click.Choice) or name == "--date-order"
        ):  # dmy is its meaning
            continue
        for choice in option.type.choices:
            meaning = option.meanings.get(choice)
            if meaning:
                assert squeezed(choice + meaning) in squeezed(shown[name])
            else:
                assert re.search(rf"\b{choice}\b", option.help), (name, choice)


@pytest.fixture(scope="module")
def example_files(command, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    for seed, name in enumerate(["history", "other-drives"]):
        fleet = bursty_fleet(600, seed=seed, failed=12)
        table = write_csv(fleet, folder / "readings.csv").read_text().splitlines()
        rows = [row.replace(",", f",{name}-", 1) for row in table[1:]]  # serials of its own
        (folder / name).mkdir()
        (folder / name / "readings.csv").write_text("\n".join([table[0], *rows]))
    command("simulate", "--drives", 10, "--days", 10, "-o", folder / "fleet.parquet")
    command("simulate", "--errors", "drive", "--drives", 2000, "-o", folder / "log.csv")
    command("calibrate", folder / "history", "--far", 2, "-o", folder / "profile.json")
    command("export", folder / "profile.json", "-o", folder / "port")
    command("vectors", "generate", "--profile", folder / "profile.json", "-o", folder / "vectors")
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("line", EXAMPLES)
def test_an_example_runs(command, line, example_files, machine, new_webhook, tmp_path, monkeypatch):  # noqa: F811
    machine.plug(sda="sata FIRST 0", sdb="sata SECOND 0")
    monkeypatch.chdir(shutil.copytree(example_files, tmp_path / "work"))
    if re.search("ranksum (setup|nightly|acknowledge)", line):
        machine.plug(sdc="failing ZA1B2C3D 0")
        command("collect", "own")
        Path("own.toml").write_text('history = "own"')
        line = re.sub(r"\S+://\S+", new_webhook().address, line) + " --config own.toml"
    first, _, piped_to = line.removeprefix("sudo ").partition(" > ")[0].partition(" | ")
    program, *words = shlex.split(first)
    assert program == "ranksum"
    # Some of the history's drives have a warning.
    status = 1 if words[:2] == ["check", "history/"] else 0
    output = command(*words, status=status).stdout
    assert output
    if piped_to:
        read = subprocess.run(shlex.split(piped_to), input=output, capture_output=True, text=True)
        assert "SIM00000007" in read.stdout
        assert "PASSED" in read.stdout
