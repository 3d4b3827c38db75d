import json
from fractions import Fraction

import numpy as np
import pytest

import ranksum
from ranksum.studies.markov import Rates, mttdl_hours


@pytest.mark.slow
@pytest.mark.parametrize(
    ("detection", "lead", "loss"), [(0, 0, 0.630), (87.22, 344, 0.093), (95.49, 355, 0.042)]
)
def test_table_9_of_li_et_al(detection, lead, loss):
    result = ranksum.study_reliability(detection=detection, lead_hours=lead)
    assert round(result["single_drive_loss_percent"], 3) == loss


def birth_and_death(mttf, mttr, drives, parity):
    """The exact time for the failed drives to climb past the parity, one step after another."""
    step = total = Fraction(0)
    for failed in range(parity + 1):
        step = (1 + step / mttr) * Fraction(mttf, drives - failed)
        total += step
    return float(total)


@pytest.mark.parametrize("drives", [3, 12, 2500])
@pytest.mark.parametrize("parity", [1, 2])
@pytest.mark.parametrize("mttf", [1000, 1_390_000, 10**10])
def test_the_closed_form_with_no_detection(drives, parity, mttf):
    expected = birth_and_death(mttf, 8, drives, parity)
    assert mttdl_hours(Rates(mttf, 8), drives, parity) == pytest.approx(expected, rel=1e-12)
    # With a trace of detection the whole chain is solved, and must lose no precision.
    assert mttdl_hours(Rates(mttf, 8, 1e-13, 300), drives, parity) == pytest.approx(
        expected, rel=1e-9
    )


def test_gibson_and_pattersons_approximations():
    rates = Rates(1_390_000, 8)
    assert mttdl_hours(rates, 12, 1) == pytest.approx(1_390_000**2 / (12 * 11 * 8), rel=1e-3)
    assert mttdl_hours(rates, 12, 2) == pytest.approx(1_390_000**3 / (1320 * 8**2), rel=1e-3)


def lifetime(rng, rates, drives, parity):
    """One array, with a clock for each drive and no notion of a state's rates."""

    def later(mean):
        return now + rng.exponential(mean)

    now = 0.0
    queue = []
    events = [(later(rates.mttf_hours), "turns") for _ in range(drives)]
    while len(queue) <= parity:
        drive = min(range(drives), key=events.__getitem__)
        now, kind = events[drive]
        if kind == "turns" and rng.random() < rates.detection:
            events[drive] = min(
                (later(rates.mttr_hours), "is replaced"), (later(rates.lead_hours), "fails")
            )
        elif kind in ("turns", "fails"):
            events[drive] = (np.inf if queue else later(rates.mttr_hours), "is rebuilt")
            queue.append(drive)
        else:
            events[drive] = (later(rates.mttf_hours), "turns")
            if kind == "is rebuilt":
                queue.pop(0)
                if queue:
                    events[queue[0]] = (later(rates.mttr_hours), "is rebuilt")
    return now


@pytest.mark.parametrize("parity", [1, 2])
def test_a_monte_carlo_run(parity):
    rates = Rates(60, 8, 0.6, 20)
    rng = np.random.default_rng(0)
    lives = [lifetime(rng, rates, 6, parity) for _ in range(3000)]
    error = np.std(lives) / np.sqrt(len(lives))
    assert abs(np.mean(lives) - mttdl_hours(rates, 6, parity)) < 3 * error
    assert np.mean(lives) - mttdl_hours(Rates(60, 8), 6, parity) > 10 * error


def test_good_drives_replaced():
    result = ranksum.study_reliability(detection=50, lead_hours=100, far_per_year=1, capacity_tb=4)
    # 12 drives hold 44 TB in RAID-5 and 40 TB in RAID-6, and 1% of them go each year.
    replaced = [row["good_drives_replaced_per_petabyte_year"] for row in result["arrays"]]
    assert replaced == pytest.approx([0.12 / 0.044, 0.12 / 0.040], rel=1e-4)


def test_a_share_is_not_silently_taken_for_a_percentage(caplog):
    ranksum.study_reliability(detection=50, lead_hours=1)
    assert caplog.messages == []
    assert ranksum.study_reliability(detection=0.5, lead_hours=1)["detection_percent"] == 0.5
    assert caplog.messages == ["--detection is a percentage: 0.5 means 0.5 in 100."]


@pytest.fixture
def saved(tmp_path):
    def save(**changes):
        figures = {
            "detection_percent": 50,
            "detected": 10,
            "day_ahead_percent": 25,
            "detected_day_ahead": 5,
            "advance_days": {"median": 1, "mean": 3},
            "far_per_year_percent": 2,
        }
        path = tmp_path / "evaluation.json"
        path.write_text(json.dumps(figures | changes))
        return path

    return save


def detector(**arguments):
    result = ranksum.study_reliability(**arguments)
    return result["detection_percent"], result["lead_hours"], result["far_per_year_percent"]


def test_an_evaluation_gives_what_the_keywords_do_not(saved):
    # Ten warnings of three days each are put down to the five that came a day ahead.
    assert detector(evaluation=saved()) == (25, 6 * 24, 2)
    assert detector(evaluation=saved(), detection=0, lead_hours=1, far_per_year=0) == (0, 1, 0)
    too_late = saved(day_ahead_percent=0, detected_day_ahead=0, far_per_year_percent=None)
    assert detector(evaluation=too_late) == (0, 0, None)


def test_what_is_no_use_as_an_evaluation(saved):
    with pytest.raises(ranksum.InputError, match="measured on no failed drives"):
        detector(evaluation=saved(detection_percent=None))
    with pytest.raises(ranksum.InputError, match=r"evaluation\.json is not an evaluation"):
        detector(evaluation=saved(advance_days=[]))
    with pytest.raises(TypeError, match="evaluation is a dict; pass the name of its file"):
        detector(evaluation={"detected": 1})
