import errno
import os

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


@pytest.fixture
def shared_file(tmp_path):
    """It belongs to another group than a new file would and, for root, to another user."""
    if os.geteuid() == 0:
        owner, group = 1234, 5678
    elif other_groups := set(os.getgroups()) - {os.getegid()}:
        owner, group = os.geteuid(), min(other_groups)
    else:
        pytest.skip("this user is in only one group")
    path = tmp_path / "ranksum.prom"
    path.touch(0o640)
    os.chown(path, owner, group)
    return path


def test_a_replaced_file_keeps_its_owner_group_and_mode(shared_file):
    old = shared_file.stat()
    write_text(shared_file, "new")
    new = shared_file.stat()
    assert new.st_ino != old.st_ino
    assert (new.st_uid, new.st_gid, new.st_mode) == (old.st_uid, old.st_gid, old.st_mode)


def test_the_group_is_kept_where_the_owner_cannot_be(shared_file, monkeypatch):
    fchown = os.fchown

    def only_the_group(descriptor, owner, group):
        if owner != -1:
            raise PermissionError(errno.EPERM, "Operation not permitted")
        fchown(descriptor, owner, group)

    monkeypatch.setattr(os, "fchown", only_the_group)
    group = shared_file.stat().st_gid
    write_text(shared_file, "new")
    assert shared_file.stat().st_gid == group


def test_a_user_who_may_not_set_the_group_still_gets_the_file(tmp_path, monkeypatch):
    def refuse(descriptor, owner, group):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "fchown", refuse)
    (tmp_path / "out").touch(0o640)
    write_text(tmp_path / "out", "new")
    assert (tmp_path / "out").read_text() == "new"
    assert (tmp_path / "out").stat().st_mode & 0o777 == 0o640


def test_the_draft_of_a_private_file_is_private(tmp_path):
    (tmp_path / "out").touch(0o600)
    with atomic_file(tmp_path / "out") as stream:
        assert os.fstat(stream.fileno()).st_mode & 0o777 == 0o600
