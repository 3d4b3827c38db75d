import pytest

from tests.nights import write_nights


@pytest.fixture
def check(command, tmp_path):
    """Adds reports to a folder of nightly files, and checks it. Each SERIAL@DATE is a flag."""

    def run(reports, status, *words):
        write_nights(tmp_path, reports)
        flags = [f"--acknowledge={word}" if "@" in word else word for word in words]
        return command.json("check", tmp_path, *flags, status=status)

    return run
