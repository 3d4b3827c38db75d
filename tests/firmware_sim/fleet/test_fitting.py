import pytest

from firmware_sim.fleet.fitting import fit_preset
from firmware_sim.fleet.preset import Attribute
from ranksum import InputError
from ranksum.calibration.selection import Watched
from tests.fleets import fleet_of


def test_a_fleet_small_enough_to_count_by_eye():
    pending = [[0, 0, 0, 0], [8, 8, 0, 0], [0, 16, 16, 48], [0, 0, 0, 0]]
    fleet = fleet_of(
        failed=[2, 3],
        smart_197_raw=pending,
        smart_197_normalized=[[100 - count // 8 for count in drive] for drive in pending],
        smart_198_raw=pending,
    )
    preset = fit_preset(fleet, [Watched("smart_197_raw", "increment")])
    # Of the four counts above zero that have a next reading, one falls.
    assert preset.attributes["smart_197_raw"] == Attribute(step=8, clears_percent=25, per_point=8)
    assert preset.attributes["smart_198_raw"].copy_of == "smart_197_raw"
    silent, no_sign, failing = preset.modes
    assert (silent.name, silent.drives, silent.worn_percent) == ("silent", 2, {"smart_197_raw": 50})
    assert (no_sign.name, no_sign.drives) == ("no sign", 1)
    assert (failing.name, failing.bursts, failing.last_gaps) == ("thermal asperities", [2], [2])
    assert (failing.sizes, failing.final_sizes) == (
        {"smart_197_raw": [16]},
        {"smart_197_raw": [32]},
    )


def test_a_name_that_reads_as_two_is_refused():
    with pytest.raises(InputError, match=r"Rename a \+ b"):
        fit_preset(fleet_of(**{"a + b": [[0, 1]]}), [Watched("a + b", "increment")])


def test_a_count_of_ones_own_and_a_temperature():
    fleet = fleet_of(failed=[1], retries=[[0, 0], [3, 0]], smart_194_raw=[[30, 35], [30, 41]])
    preset = fit_preset(fleet, [Watched("retries", "level")])
    assert preset.attributes == {
        "retries": Attribute("count"),
        "smart_194_raw": Attribute("temperature", start=[30]),
    }
    assert [mode.name for mode in preset.modes] == ["silent", "rising retries"]
