import pytest

from firmware_sim.drive import virtual_drive as ata
from firmware_sim.drive.attribute_tables import attribute_tables
from firmware_sim.drive.replay import replay
from ranksum import Channel, Profile
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.notices import held_notices
from tests.fleets import bursty_fleet, fleet_of

PROFILE = Profile([Channel("smart_5_raw", [1, 2, 4]), Channel("smart_197_raw", [8, 8])], 12)


@pytest.mark.parametrize("number", range(6))
def test_power_cuts_change_nothing(monkeypatch, number):
    history = bursty_fleet(6, days=40, failed=6).one_drive(number)
    steady = replay(history, PROFILE)
    starts = []
    power_on = ata.VirtualDrive.power_on

    def counted_power_on(drive):
        starts.append(drive)
        power_on(drive)

    monkeypatch.setattr(ata.VirtualDrive, "power_on", counted_power_on)
    cut = replay(history, PROFILE, power_cuts=40, seed=number)
    assert len(starts) == 1 + 40
    # Mending a torn slot takes a write more, so the sequence and the CRC may differ.
    assert cut.drive.monitor.save()[8:-4] == steady.drive.monitor.save()[8:-4]
    assert cut.drive.monitor.statistic == statistic(PROFILE.channels, history)[-1]
    assert cut.first_exceeded == history.time[exceeded(PROFILE, history)][0]


def test_a_missing_value_stays_as_it_was_and_the_worst_is_kept():
    history = fleet_of(smart_5_raw=[[3, None, 4]], smart_5_normalized=[[100, 60, 90]])
    shown = [
        (entry.raw, entry.normalized, entry.worst) for [entry] in attribute_tables(history, [])
    ]
    assert shown == [(3, 100, 100), (3, 60, 60), (4, 90, 60)]


def test_a_full_page_keeps_the_watched_attributes_and_says_what_it_left_out():
    history = fleet_of(retries=[[7]], **{f"smart_{number}_raw": [[0]] for number in range(1, 32)})
    with held_notices() as notices:
        [table] = attribute_tables(history, ["retries", "smart_31_raw"])
    assert [entry.number for entry in table] == [*range(1, 29), 31, 130]
    assert table[-1].raw == 7
    assert notices == [
        "Attributes with no ATA number are shown so: retries as 130.",
        "A page holds 30 attributes. Left out: 29, 30.",
    ]
