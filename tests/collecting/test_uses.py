"""What each drive serves, from the real lsblk over a mock machine."""

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture
def disks(machine, tool):
    tool("lsblk")
    machine.plug(**{f"sd{letter}": f"sata {letter.upper()} 0" for letter in "abc"})
    return machine


def uses(command, *data, status=0):
    drives = command.json("check", *data, status=status)["drives"]
    return {drive["serial"]: (drive["use"], drive["pools"]) for drive in drives}


def test_zfs_and_plain_mounts(disks, command):
    for disk in ("sda", "sdb", "sdc"):
        disks.show_to_lsblk(disk)
    disks.show_to_lsblk("sda1", ["sda"], type="zfs_member", label="tank", uuid="1")
    disks.show_to_lsblk("sdb1", ["sdb"], type="vfat", mount="/boot")
    disks.show_to_lsblk("sdb2", ["sdb"], type="ext4", mount="/")
    assert uses(command) == {
        "A": ("ZFS pool tank", ["ZFS pool tank"]),
        "B": ("/, /boot", []),
        "C": (None, []),
    }


def test_an_md_array_names_a_member_that_it_has_thrown_out(disks, command):
    for disk in ("sda", "sdb", "sdc"):
        disks.show_to_lsblk(disk, type="linux_raid_member", label="nas:0", uuid="1")
    disks.show_to_lsblk("md0", ["sda", "sdb"], type="ext4", mount="/srv")
    found = uses(command)
    assert found["A"] == ("md array md0, /srv", ["md array md0"])
    assert found["C"] == ("md array md0", ["md array md0"])


def test_btrfs_is_a_pool_only_with_several_members(disks, command):
    disks.show_to_lsblk("sda", type="btrfs", label="data", uuid="1", mount="/data")
    disks.show_to_lsblk("sdb", type="btrfs", label="data", uuid="1")
    disks.show_to_lsblk("sdc", type="btrfs", uuid="12345678-90", mount="/")
    found = uses(command)
    assert found["A"] == found["B"] == ("Btrfs data, /data", ["Btrfs data"])
    assert found["C"] == ("Btrfs 12345678, /", [])


def test_lvm_members_are_joined_by_their_volumes(disks, command):
    disks.show_to_lsblk("sda", type="LVM2_member", uuid="1")
    disks.show_to_lsblk("sdb", type="LVM2_member", uuid="2")
    disks.show_to_lsblk("dm-0", ["sda", "sdb"], volume="my--vg-home", mount="/home")
    found = uses(command)
    assert found["A"] == found["B"] == ("LVM group my-vg, /home", ["LVM group my-vg"])


def test_a_drive_that_dies_keeps_its_use_and_gets_a_pools_advice(disks, command, tmp_path):
    for disk in ("sda", "sdb"):
        disks.show_to_lsblk(disk, type="zfs_member", label="tank", uuid="1")
    command("collect", tmp_path / "history")
    disks.plug(sda="dead A 0", sdb="failing B 0")
    disks.install("lsblk", 'echo \'{"blockdevices": [{"name": "sda"}]}\'')
    command("collect", tmp_path / "history")
    drives = command.json("check", tmp_path / "history", status=2)["drives"]
    [dead] = (drive for drive in drives if drive["serial"] == "A")
    assert dead["use"] == "ZFS pool tank"
    assert dead["advice"] == "Check the redundancy of ZFS pool tank now."


def test_a_sick_member_of_a_pool_is_replaced_and_not_backed_up(disks, command):
    disks.plug(sda="failing A 0")
    disks.show_to_lsblk("sda", type="zfs_member", label="tank", uuid="1")
    advice = command.json("check", status=2)["drives"][0]["advice"]
    assert advice == "Replace it. Check the redundancy of ZFS pool tank now."


def test_an_older_lsblk_is_asked_in_its_own_words(disks, command):
    answer = '{"blockdevices": [{"name": "sda", "fstype": "ext4", "mountpoint": "/"}]}'
    disks.install("lsblk", f"case $3 in *MOUNTPOINTS) exit 1;; esac; echo '{answer}'")
    assert uses(command)["A"] == ("/", [])


@pytest.mark.parametrize(
    "script", ["exit 1", "echo '[]'", """echo '{"blockdevices": [7]}'""", "exec sleep 30"]
)
def test_all_else_works_when_lsblk_fails(disks, command, script):
    disks.install("lsblk", script)
    assert uses(command, "--timeout", 2) == dict.fromkeys("ABC", (None, []))


def test_a_history_keeps_the_use_while_lsblk_fails(disks, command, tmp_path):
    disks.show_to_lsblk("sda", type="zfs_member", label="tank", uuid="1")
    command("collect", tmp_path / "history")
    disks.install("lsblk", "exit 1")
    for _ in range(2):
        command("collect", tmp_path / "history")
    assert uses(command, tmp_path / "history")["A"] == ("ZFS pool tank", ["ZFS pool tank"])
    disks.install("lsblk", 'echo \'{"blockdevices": [{"name": "sda"}]}\'')
    command("collect", tmp_path / "history")
    assert uses(command, tmp_path / "history")["A"] == (None, [])
