import errno

import pytest

from ranksum import InputError
from ranksum.output import atomic_file, write_text


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_loses_nothing_and_leaves_nothing(tmp_path, failure, raised):
    write_text(tmp_path / "out", "old")
    with pytest.raises(raised), atomic_file(tmp_path / "out") as stream:
        stream.write(b"half")
        raise failure
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out": "old"}


def test_a_link_is_written_through_and_permissions_stay(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600
