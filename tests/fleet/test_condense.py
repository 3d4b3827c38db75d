import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranksum import Channel, Profile
from ranksum.calibration.references import burst_counts
from ranksum.evaluation.scoring import outcomes_of, statistic, trials_of
from ranksum.fleet.condense import condense
from tests.fleets import fleet_of

RUNS = st.lists(
    st.tuples(st.sampled_from([None, 0, 1, 5]), st.integers(1, 9)), min_size=1, max_size=5
)
DRIVES = st.lists(
    RUNS.map(lambda runs: [v for v, n in runs for _ in range(n)]), min_size=2, max_size=4
)


@pytest.mark.slow
@given(DRIVES, st.sampled_from(["increment", "level", "growing"]), st.integers(1, 4), st.booleans())
def test_a_condensed_fleet_gives_the_same_results(drives, transform, window, ignore_zeros):
    fleet = fleet_of(failed=[0], a=[[0, *drives[0]], *drives[1:]])
    small = condense(fleet, window)
    channel = Channel("a", [0, 1, 4], transform=transform, window=window, ignore_zeros=ignore_zeros)
    assert np.array_equal(
        np.repeat(statistic([channel], small), small.repeats), statistic([channel], fleet)
    )
    assert burst_counts(small, "a", transform) == burst_counts(fleet, "a", transform)
    ours, theirs = (outcomes_of(Profile([channel], 6), f, 3) for f in (small, fleet))
    for name in ("observed", "readings", "alarms", "advance"):
        assert np.array_equal(getattr(ours, name), getattr(theirs, name))
    windows = trials_of([[channel]], small, "window")
    assert windows.count(windows.scores[0] > 6) == (statistic([channel], fleet) > 6).sum()
