from ranksum.fleet.vendor import ata_numbers, thresholds
from tests.fleets import fleet_of


def test_a_reported_threshold_outweighs_the_one_known_for_the_model():
    fleet = fleet_of(model="ST4000DM000", smart_5_threshold=[[36, None]], smart_9_raw=[[1, 2]])
    assert ata_numbers(fleet, "threshold") == [5]
    found = thresholds(fleet, 5)
    assert found.levels.tolist() == [36, 10]
    assert found.prefailure.tolist() == [True, True]


def test_an_unknown_model_has_no_threshold():
    found = thresholds(fleet_of(smart_9_raw=[[1]]), 9)
    assert found.levels.tolist() == [0]
    assert found.prefailure.tolist() == [False]
