import re
from dataclasses import replace

import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.firmware.config_header import comment_text, config_header, identifiers
from tests.fleets import bursty_fleet


def test_an_edited_profile_claims_no_rate():
    profile = ranksum.calibrate(bursty_fleet(600), 1.5, folds=0)
    claims = "rate of 1.5%|EDITED"
    assert re.findall(claims, config_header(profile)) == ["rate of 1.5%"]
    assert re.findall(claims, config_header(replace(profile, limit=5))) == ["EDITED"]


@pytest.mark.parametrize("simulated", [False, True])
def test_simulated_drives_are_owned_up_to(simulated):
    profile = Profile([Channel("a", [1])], 5, calibration={"data": {"simulated": simulated}})
    assert ("SIMULATED" in config_header(profile)) == simulated


def test_names_that_c_would_confuse_are_numbered():
    assert identifiers("A", ("a b", "a-b", "ü")) == ["A_A_B", "A_A_B_2", "A_UNNAMED"]


def test_a_comment_cannot_be_ended_or_run_on():
    assert comment_text("*/") == "<U+002A><U+002F>"
    assert comment_text("x" * 61) == "x" * 60 + "..."


def test_an_ored_profile_has_its_limits_in_its_channels():
    header = config_header(Profile([Channel("a", [1], limit=17)]))
    assert re.search(r"17u, +/\* limit \*/", header)
    assert "RANKSUM_ANY," in header


def test_it_says_which_bits_of_a_packed_value_to_pass():
    header = config_header(Profile([Channel("smart_5_raw", [1]), Channel("smart_199_raw", [1])], 9))
    assert "/* smart_5_raw: the low 16 bits */" in header
    assert "/* smart_199_raw */" in header
