from pathlib import Path

import pytest

from tests.release.inputs import write_inputs

RECORDS = sorted(path for path in Path(__file__).parent.glob("[0-9]*") if path.is_dir())
assert RECORDS, "no release is on record, so nothing would be checked"


def records_with(name):
    """Runs a test on each record that has this file, which earlier releases did not write."""
    records = [folder for folder in RECORDS if (folder / name).exists()]
    assert records, f"no release has recorded {name}"
    return pytest.mark.parametrize("record", records, ids=lambda folder: folder.name)


@pytest.fixture(params=RECORDS, ids=lambda folder: folder.name)
def release(request):
    """The folder that record.py wrote for a release."""
    return request.param


@pytest.fixture
def inputs(tmp_path):
    write_inputs(tmp_path)
    return tmp_path
