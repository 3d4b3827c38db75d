"""What a release offered to programs is still there. More may be added."""

import json

import pytest

from tests.release import api, flags, outputs

pytestmark = pytest.mark.slow


def recorded(release, name):
    return json.loads((release / name).read_text())


def assert_none(breaks):
    sentences = list(breaks)
    assert not sentences, "\n".join(sentences)


@pytest.fixture
def extras():
    for module in ("rgf", "statsmodels", "unicorn", "ziglang"):
        pytest.importorskip(module)


def test_commands_and_flags(release):
    assert_none(flags.breaks(recorded(release, "flags.json"), flags.describe()))


def test_exit_statuses_json_keys_and_metrics(release, inputs, extras):
    released = recorded(release, "outputs.json")
    assert_none(outputs.breaks(released, outputs.describe(released["statuses"], inputs)))


def test_python_names(release, inputs, extras):
    assert_none(api.breaks(recorded(release, "api.json"), api.describe(inputs)))


def test_every_command_with_json_has_its_keys_on_record(release):
    commands = recorded(release, "flags.json")
    with_json = {name.removeprefix("ranksum ") for name in commands if "--json" in commands[name]}
    assert with_json == set(recorded(release, "outputs.json")["json"])
