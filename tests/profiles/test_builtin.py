from pathlib import Path

import pytest

import ranksum
from ranksum import Profile
from ranksum.profiles.profile import builtin_profile, load_profile
from tests.fleets import bursty_fleet, write_csv
from tools.profiles import builtin

SAMPLE = Path(__file__).parents[1] / "samples" / "profile-v1.json"
RESULTS = Path(__file__).parents[2] / "docs" / "results.md"


def test_the_file_and_its_table_are_what_their_command_gives(real_data):
    seven = {name: builtin.read(name) for name in builtin.SEVEN}
    fleets = list(seven.values())
    assert builtin.build(fleets) == builtin_profile()
    for row in builtin.held_out_rows(seven, fleets):
        assert f"| {' | '.join(row)} |" in RESULTS.read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "evaluate builtin fleet.csv",
        "check fleet.csv --profile builtin",
        "export builtin -o builtin",
        "vectors generate --profile builtin -o vectors",
        "drive fleet.csv --profile builtin --serial D00000",
    ],
)
def test_its_name_stands_wherever_a_profile_is_wanted(command, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    write_csv(bursty_fleet(20), tmp_path / "fleet.csv")
    (tmp_path / "builtin").mkdir()
    builtin_profile().save("copy.json")
    named = command(*words.split(), status=None)
    copied = command(*words.replace("builtin", "copy.json", 1).split(), status=None)
    assert named.exit_code in (0, 1)
    assert named.stdout == copied.stdout.replace("copy.json", "builtin")


def test_a_file_of_that_name_wins(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "builtin").write_text(SAMPLE.read_text())
    assert load_profile("builtin") == Profile.load(SAMPLE)


@pytest.mark.parametrize(
    "words",
    ["evaluate URL x", "check x --json --profile URL", "convert x -o URL", "vectors verify URL"],
)
def test_an_address_in_the_wrong_place_keeps_its_password(command, words):
    result = command(*words.replace("URL", "http://me:hunter2@127.0.0.1/a").split(), status=None)
    assert result.exit_code in (2, 3)
    assert "hunter2" not in result.output


def test_python_loads_it_by_name_unless_a_file_has_that(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ranksum.Profile.load("builtin") == builtin_profile()
    own = ranksum.Profile([ranksum.Channel("errors", [1])], limit=1)
    own.save("builtin")
    assert ranksum.Profile.load("builtin") == own
