"""One model under several names."""

import pytest

from ranksum import read_fleet
from ranksum.smart.models import why_not_a_drive


@pytest.fixture
def read(tmp_path):
    def read(*rows, columns="smart_5_raw", **options):
        lines = [f"2025-03-{day:02},{row}\n" for day, row in enumerate(rows, 1)]
        path = tmp_path / "fleet.csv"
        path.write_text(f"date,serial,model,{columns}\n" + "".join(lines))
        return read_fleet(path, **options)

    return read


@pytest.mark.parametrize(
    ("serial", "short", "long"),
    [
        ("2BGT3K0E", "WUH721816ALE6L4", "WDC WUH721816ALE6L4"),
        ("7", "ST4000DM000", "ST4000DM000-1F2168"),
        ("PL1331LA", "HGST HDS5C4040ALE630", "Hitachi HDS5C4040ALE630"),
        ("S3Z9NB0K", "Samsung SSD 860 EVO", "Samsung SSD 860 EVO 1TB"),
    ],
)
def test_one_serial_under_two_spellings_is_one_drive(read, serial, short, long):
    rows = (f"{serial},{short},0", f"{serial},,0", f"{serial},{long},0", "X,Other,0")
    for model in (short, long):
        fleet = read(*rows, model=model)
        assert (fleet.models.tolist(), fleet.lengths.tolist()) == ([long], [3])


@pytest.mark.parametrize(
    ("serial", "first", "second"),
    [
        ("disk_100", "1", "2"),
        ("disk_100", "MC1", "MC1 B"),
        ("12", "ST4000DM000", "ST4000DM0004"),
        ("12", "ST4000DM000-1F2168", "ST4000DM000-2AE166"),
        ("2BGT3K0E", "WDC WD30EFRX", "WDC WD60EFRX"),
    ],
)
def test_equal_serials_of_different_models_stay_apart(read, serial, first, second):
    assert read(f"{serial},{first},0", f"{serial},{second},0").drive_count == 2


def test_model_takes_drives_that_only_ever_had_the_other_spelling(read):
    rows = ("A,WUH721816ALE6L4,0", "B,WDC  WUH721816ALE6L4,0", "C,WDC WUH721414ALE6L4,0")
    for model in ("WUH721816ALE6L4", "WDC WUH721816ALE6L4"):
        assert read(*rows, model=model).serials.tolist() == ["A", "B"]


PACKED = 0x1_0001_0001


# The families are those of smartmontools' drive database.
@pytest.mark.parametrize(
    ("model", "timeouts", "read_errors"),
    [
        ("OOS14000G", 1, 0),
        ("Synology HAT3300-4T", 1, 0),
        ("APPLE_HDD_ST1000DM003", 1, 0),
        ("WDC WUH721414ALE6L4", 1, 5230),
        ("ST1000LM024 HN-M101MBB", PACKED, 5230),
        ("APPLE HDD ST500LM012", PACKED, 5230),
        ("HGST HMS5C4040ALE640", PACKED, 5230),
    ],
)
def test_packing_goes_by_the_maker_and_not_the_label(read, model, timeouts, read_errors):
    fleet = read(f"A,{model},{PACKED},5230", columns="smart_188_raw,smart_1_raw")
    assert (fleet.values("188")[0], fleet.values("1")[0]) == (timeouts, read_errors)


def test_tenths_of_a_degree(read):
    fleet = read("A,SAMSUNG SV1204H,355", "A,SAMSUNG SV1204H,35", columns="smart_194_raw")
    assert fleet.values("194").tolist() == [35, 35]


@pytest.mark.parametrize(
    ("model", "kind"),
    [
        ("QEMU HARDDISK", "a virtual disk"),
        ("QEMU_NVMe_Ctrl", "a virtual disk"),
        ("VBOX HARDDISK", "a virtual disk"),
        ("ORCL-VBOX-NVME-VER12", "a virtual disk"),
        ("VMware Virtual NVMe Disk", "a virtual disk"),
        ("Msft Virtual Disk", "a virtual disk"),
        ("Virtual HD", "a virtual disk"),
        ("BHYVE SATA DISK", "a virtual disk"),
        ("Amazon Elastic Block Store", "a virtual disk"),
        ("nvme_card-pd", "a virtual disk"),
        ("LIO-ORG disk01", "a network volume"),
        ("IET VIRTUAL-DISK", "a network volume"),
        ("SYNOLOGY Storage", "a network volume"),
        ("QNAP iSCSI Storage", "a network volume"),
        ("NETAPP LUN C-Mode", "a network volume"),
        ("DELL PERC H730P Mini", "a RAID volume"),
        ("HP LOGICAL_VOLUME", "a RAID volume"),
    ],
)
def test_a_volume_is_named_for_what_it_is(model, kind):
    assert why_not_a_drive(model).startswith(kind)


@pytest.mark.parametrize(
    "model", ["Synology HAT5300-8T", "NETAPP X477_SMEGX04TA07", "HP EG0600FBVFP", "ST4000DM000", ""]
)
@pytest.mark.parametrize("is_scsi", [False, True])
def test_a_storage_vendors_real_drive_is_a_drive(model, is_scsi):
    assert why_not_a_drive(model, is_scsi=is_scsi) is None


def test_loose_words_count_only_in_a_scsi_report():
    assert why_not_a_drive("WDC RAID Edition") is None
    assert "RAID volume" in why_not_a_drive("ACME RAID 5", is_scsi=True)
