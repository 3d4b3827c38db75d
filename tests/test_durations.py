import pytest

from ranksum import InputError
from ranksum.durations import DAY, format_duration, parse_duration


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("2h", 7200), ("day", DAY), ("30 min", 1800), ("1.5d", 129_600), ("1s", 1)],
)
def test_a_length_of_time_is_read(text, seconds):
    assert parse_duration(text, "--x") == seconds


@pytest.mark.parametrize("text", ["", "2", "0d", "0.1s", "2 moons"])
def test_what_is_no_length_of_time_is_refused(text):
    with pytest.raises(InputError, match=f'--x is "{text}"'):
        parse_duration(text, "--x")


@pytest.mark.parametrize(
    ("seconds", "text"), [(0, "0 days"), (DAY, "1 day"), (5400, "1.5 hours"), (45, "45 seconds")]
)
def test_a_length_of_time_is_written(seconds, text):
    assert format_duration(seconds) == text
