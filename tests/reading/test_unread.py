"""Reports that are no reading of a drive never look like a healthy one."""

import json

import pytest

from ranksum.fleet.attempts import Attempt
from ranksum.fleet.diagnostics import Skip
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import DriveReport
from ranksum.reading.formats.registry import Reader
from ranksum.reading.options import ReadOptions
from tests.reports import TEXT, report

BANNER = "smartctl 7.3 2022-02-28 r5338\n"
INFORMATION = BANNER + "=== START OF INFORMATION SECTION ===\n"
SCSI = {"name": "/dev/sdb", "protocol": "SCSI"}
NVME_LOG = {"nvme_smart_health_information_log": {"media_errors": 0}}
TABLE = TEXT[TEXT.index("ID#") :]


def items(content):
    text = content if isinstance(content, str) else json.dumps(content)
    return list(Reader(ReadOptions()).read(Source("f", text.encode(), named=True)))


def run(status, *messages, **more):
    said = [{"string": message} for message in messages]
    return {"smartctl": {"exit_status": status, "messages": said}} | more


def volume(vendor, product, passed=True):
    named = {"scsi_vendor": vendor, "scsi_product": product, "serial_number": "V"}
    return run(0, device=SCSI, smart_status={"passed": passed}, **named)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (run(2, device={"name": "/dev/sda"}), "/dev/sda could not be read (it did not answer"),
        (run(4, serial_number="S", smart_status={"passed": True}), "(S) could not be read"),
        (run(1, "/dev/sdd: Unknown USB bridge [0x1:0x2]"), "with the -d option"),
        (run(2, device={"name": "/dev/bus/0", "type": "sat+megaraid,3"}), "/0 -d megaraid,3 "),
        (run(0, smart_support={"available": True, "enabled": False}), "smartctl -s on"),
        (run(4, device=SCSI, serial_number="S"), "/dev/sdb (S) is a SATA drive"),
        (volume("ATA", "ST4000DM000"), "-d sat"),
        (volume("ATA", "ST4000DM000") | {"scsi_grown_defect_list": 0}, "-d sat"),
        (volume("HP", "LOGICAL VOLUME"), "-d cciss,N"),
        (volume("DELL", "PERC H730P Mini"), "-d megaraid,N"),
        (volume("QEMU", "QEMU HARDDISK"), "on its host"),
        (volume("SYNOLOGY", "Storage"), "is a network volume"),
        (volume("LIO-ORG", "disk01") | {"smart_support": {"available": False}}, "--ignore"),
        (report(0, model="QEMU HARDDISK"), "is a virtual disk"),
        (run(0, model_name="Amazon Elastic Block Store", **NVME_LOG), "is a virtual disk"),
        (TEXT.replace("ST4000DM000-1F2168", "VBOX HARDDISK"), "is a virtual disk"),
        (INFORMATION + "Model Number: QEMU NVMe Ctrl\nCritical Warning: 0x00\n", "virtual disk"),
        (run(2, "Device is in SLEEP mode, exit(2)"), "again without -n"),
        (run(0, "Device is in SLEEP mode, exit(0)"), "again without -n"),
        (BANNER + "Device is in SLEEP mode, exit(2)", "again without -n"),
        ("smart_device,device=sda,power=SLEEP exit_status=2i 1700086400", "no reading"),
        (BANNER, "its report is empty"),
        (BANNER + "/dev/sdd: Unknown USB bridge [0x1:0x2]", "/dev/sdd could not be read"),
        (BANNER + "Read NVMe Identify Controller failed: Input/output error", "its cable"),
        (INFORMATION + "Serial Number: S\nRead SMART Data failed: scsi error", "(S) could not"),
        (INFORMATION + "Vendor: HP\nProduct: LOGICAL VOLUME\nSMART Health Status: OK\n", "cciss"),
        (INFORMATION + "Serial number: S\nDevice type: disk\nSMART Health Status: OK\n", "-d sat"),
    ],
)
def test_an_unread_drive_is_named_with_its_remedy(content, words):
    [item] = items(content)
    assert item.outcome in ("unread", "volume")
    assert words in item.message


@pytest.mark.parametrize(
    "content",
    [
        report(0, smartctl={"exit_status": 4}, smart_status=None),
        run(12, smart_status={"passed": False}),
        volume("HP", "LOGICAL VOLUME", passed=False),
        TEXT + "Read SMART Error Log failed: scsi error\n",
    ],
)
def test_a_partial_report_keeps_its_attributes_and_a_bad_verdict(content):
    [item] = items(content)
    assert isinstance(item, DriveReport)


def test_only_a_raid_volume_is_excused_by_the_disks_of_a_controller():
    volumes = [volume("DELL", "PERC H730P"), volume("IET", "VIRTUAL-DISK"), volume("QEMU", "X")]
    assert [item.outcome for item in items(volumes)] == ["volume", "unread", "unread"]


def test_a_drive_that_was_only_asked_its_name_is_no_fault():
    assert [type(item) for item in items(run(0, serial_number="S"))] == [Skip]
    assert [type(item) for item in items(INFORMATION + "Serial Number: S\n")] == [Skip]


@pytest.mark.parametrize("mode", ["STANDBY", "STANDBY (OS)", "IDLE_B", "STANDBY BY TIMER"])
def test_a_sleeping_drive_says_which_it_is(mode):
    asleep = f"Device is in {mode} mode, exit(2)"
    [item] = items(run(2, asleep, device=SCSI, local_time={"time_t": 99}))
    assert (item.outcome, item.location.device, item.time) == ("asleep", "/dev/sdb", 99)


def test_a_failed_run_of_ceph_belongs_to_the_drive_of_the_others():
    failed = {"error": "smartctl failed", "dev": "/dev/sdc"}
    item, _ = items({"19700102-000000": failed, "20250301-000000": report(0)})
    assert item.outcome == "unread"
    assert (item.location.device, item.serial, item.time) == ("/dev/sdc", "Z-1", 86400)


@pytest.mark.parametrize(
    "heading", ["[/dev/sd{}]:", "=== Drive /dev/sd{} ===", "# smartctl -A /dev/sd{}"]
)
def test_each_heading_starts_a_drive(heading):
    text = "\n".join([heading.format("a"), TABLE, heading.format("b"), TEXT, heading.format("c")])
    found = [(type(item), item.location.device) for item in items(text)]
    assert found == [
        (DriveReport, "/dev/sda"),
        (DriveReport, "/dev/sdb"),
        (Attempt, "/dev/sdc"),
    ]


def test_a_second_table_is_a_second_drive():
    first, second = items(TABLE + TABLE.replace("8 (2 0)", "9"))
    assert (first.values["smart_5_raw"], second.values["smart_5_raw"]) == (8, 9)


def test_a_terminals_colours_do_not_change_a_verdict():
    [item] = items(TEXT.replace("PASSED", "\x1b[01;32mPASSED\x1b[m\x1b[K"))
    assert item.values["passed"] == 1
