"""A month of nights on a NAS of ten drives."""

DISKS = [f"sd{letter}" for letter in "abcdefgh"]


def test_each_thing_is_told_once(nas, mailbox):
    machine = nas.machine
    page = machine.root / "drives.html"
    metrics = machine.root / "ranksum.prom"
    nas.configure(
        notify=[nas.webhook.address, mailbox.address], page=str(page), metrics=str(metrics)
    )
    nas.plug(**{disk: f"sata {disk.upper()}-1 0" for disk in (*DISKS, "sdi")}, nvme0="nvme BOOT 0")
    (machine.root / "dev/disk/by-id").mkdir(parents=True)
    (machine.root / "dev/disk/by-id/ata-ST4000DM000_SDC-1").symlink_to("../../sdc")
    for disk in DISKS:
        machine.show_to_lsblk(disk, type="zfs_member", label="tank", uuid="1")
    events = {
        3: lambda: nas.plug(sdb="pending SDB-1 1"),
        4: lambda: nas.plug(sdb="pending SDB-1 2"),
        5: lambda: nas.plug(sdb="pending SDB-1 3"),
        6: lambda: nas.plug(sdb="pending SDB-1 16"),
        8: lambda: nas.plug(sdc="sata SDC-1 600"),
        10: lambda: nas.plug(sdc="sata SDC-1 700"),
        11: lambda: nas.plug(sdi="worn SDI-1 0"),
        17: lambda: nas.plug(sdd="failing SDD-1 0"),
        18: lambda: nas.run("acknowledge", "SDC-1"),
        19: lambda: nas.plug(sdd="sata SDD-2 0"),
        22: (machine.root / "dev/sdh").unlink,
        24: lambda: nas.plug(sdh="sata SDH-1 0"),
    }
    told = {}
    for night in range(1, 32):
        events.get(night, lambda: None)()
        if message := nas.night():
            told[night] = message
        assert nas.last_run.output == ""

    titles = {night: message.partition("\n")[0] for night, message in told.items()}
    assert titles == {
        3: "nas: /dev/sdb is worth watching",
        4: "nas: /dev/sdb is worth watching, and has got worse",
        6: "nas: /dev/sdb is worth watching, and has got worse",
        8: "nas: /dev/sdc has a warning",
        11: "nas: /dev/sdi is worth watching",
        15: "nas: /dev/sdc has a warning (reminder)",
        17: "nas: 2 drives of ZFS pool tank are sick",
        19: "nas: /dev/sdd was replaced",
        22: "nas: 2 drives of ZFS pool tank are sick",
        24: "nas: /dev/sdh no longer alarms",
    }
    assert [mail["Subject"] for mail in mailbox.mails] == list(titles.values())
    assert "- 16 pending sectors, up from 2" in told[6]
    assert "rated life is used up" in told[11]
    assert "SDD-1" in told[17]
    assert "SDC-1" not in told[17]
    for part in (
        "/dev/disk/by-id/ata-ST4000DM000_SDC-1",
        "serial SDC-1",
        "Serves ZFS pool tank",
        "- 600 reallocated sectors",
        "Replace it. Check the redundancy of ZFS pool tank now.",
        "8 drives sound.",
        "sudo ranksum acknowledge SDC-1",
    ):
        assert part in told[8]
    assert max(map(len, told.values())) < 600
    assert not any("uncalibrated" in message for message in told.values())
    assert "ZFS pool tank" in page.read_text()
    assert "hunter2" not in page.read_text()
    assert 'use="ZFS pool tank"' in metrics.read_text()
