"""smartctl's and smartd's rarer layouts, and the files of other monitors."""

import json

import pytest

from ranksum import InputError, read_fleet
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.smartctl import text_report
from ranksum.reading.formats.smartd import smartd_name
from ranksum.reading.options import ReadOptions
from tests.reports import TEXT, log_text, report, write_log

HEADER = "ID# ATTRIBUTE_NAME FLAG VALUE WORST THRESH TYPE UPDATED WHEN_FAILED RAW_VALUE\n"
ATTRIBUTES = f"{HEADER}  5 Reallocated_Sector_Ct 0x0033 100 100 010 Pre-fail Always - 8\n\n"
WITHOUT_SERIAL = json.dumps(report(0, serial="", local_time={}))


@pytest.fixture
def folder(tmp_path):
    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path

    return write


@pytest.mark.parametrize(
    ("names", "text", "lengths"),
    [
        (("sdb-2024-03-13.txt", "sdb-2024-03-14.txt", "sdc-2024-03-14.txt"), ATTRIBUTES, [2, 1]),
        (("20240313/sdb", "20240314/sdb"), ATTRIBUTES, [2]),
        (("sdb_2024-03-13T03:10:05", "sdb_2024-03-13T15:10:09"), ATTRIBUTES, [2]),
        (("sdb-2024-03-13.json", "sdb-2024-03-14.json"), WITHOUT_SERIAL, [2]),
        (("a/sdb-2024-03-13", "b/sdb-2024-03-14"), ATTRIBUTES, [1, 1]),
        (("report-1.txt", "report-2.txt"), ATTRIBUTES, [1, 1]),
        (("ticket-20451399", "ticket-20451400"), ATTRIBUTES, [1, 1]),
        (("2024-03-13-0001", "2024-03-13-0002"), ATTRIBUTES, [1, 1]),
        (("all-2024-03-13", "all-2024-03-14"), ATTRIBUTES * 2, [1, 1, 1, 1]),
        (("x-2024-03-13", "x-2024-03-14"), f"Serial Number: XXXXXX\n{ATTRIBUTES}", [1, 1]),
    ],
)
def test_reports_with_no_serial(folder, names, text, lengths):
    assert read_fleet(folder(dict.fromkeys(names, text))).lengths.tolist() == lengths


@pytest.mark.parametrize(
    "row",
    [
        "0xc2 Temperature_Celsius 0x0022 100 100 010 Old_age Always - 35",
        "0xc2 Temperature_Celsius 0x0022 0x64 0x64 0x0a Old_age Always - 35",
        "0xc2 Temperature_Celsius -O---K 0x64 ---- 0x0a - 35",
        "194 Temperature_Celsius_x10 0x0022 100 100 010 Old_age Always - 35.5",
    ],
)
def test_hexadecimal_and_tenths(folder, row):
    fleet = read_fleet(folder({"a.txt": HEADER.replace("ID# ", "ID#  ") + row}))
    kinds = ("raw", "normalized", "threshold")
    assert [fleet.values(f"smart_194_{kind}")[0] for kind in kinds] == [35, 100, 10]


def test_tenths_in_json(folder):
    table = [{"id": 194, "raw": {"value": 355, "string": "35.5"}}]
    document = report(0, ata_smart_attributes={"table": table})
    assert read_fleet(folder({"a.json": json.dumps(document)})).values("194").tolist() == [35]


@pytest.mark.parametrize(
    ("file", "model"),
    [
        ("attrlog-ST4000DM000_1F2168-Z1.ata.csv", "ST4000DM000_1F2168"),
        ("attrlog_ST4000DM000_1F2168-Z1.ata.csv", "ST4000DM000_1F2168"),
        ("NAS-2-ST4000DM000_1F2168-Z1.ata.csv", "ST4000DM000_1F2168"),
        ("ST4000DM000-1F2168-Z1.ata.csv", "ST4000DM000_1F2168"),
        ("nas-IBM-ESXS-ST300-Z1.scsi.csv", "IBM_ESXS_ST300"),
        ("smartd-Samsung_SSD_980-Z1-n1.nvme.state", "Samsung_SSD_980"),
    ],
)
def test_smartds_prefix_is_no_part_of_the_model(file, model):
    assert smartd_name(file)[:2] == ("Z1", model)


def test_smartds_json_state_is_a_reading_of_its_drive(folder):
    state = report(2, serial="", model="", device_info="ST4000DM000-1F2168, S/N:Z-1, FW:CC54")
    path = folder({"smartd-json.ST4000DM000_1F2168-Z_1.ata.json": json.dumps(state)})
    fleet = read_fleet(write_log(path, log_text(1)))
    assert (fleet.serials.tolist(), fleet.lengths.tolist()) == (["Z-1"], [49])


TELEGRAF = r"""cpu,host=h usage_idle=99 1700000000000000000
smart_attribute,flags=PO--CK,id=5,model=WDC\ WD30,serial_no=A raw_value=8i,value=99i 1700000000000000000
smart_attribute,flags=PO--CK,id=5,model=WDC\ WD30,serial_no=A raw_value=9i,value=98i 1700086400000000000
smart_device,model=WDC\ WD30,serial_no=A exit_status=8i,health_ok=false 1700086401000000000
smart_attribute,name=Media_and_Data_Integrity_Errors,serial_no=B raw_value=3i 1700086400
smart_attribute,id=9,name=Power_On_Hours,serial_no=B raw_value=70i 1700086400
"""  # noqa: E501


def test_telegraf(folder):
    fleet = read_fleet(folder({"metrics.out": TELEGRAF}))
    assert fleet.models.tolist() == ["WDC WD30", ""]
    assert fleet.time.tolist() == [1700000000, 1700086400, 1700086400]
    assert fleet.columns["smart_5_raw"].to_list() == [8, 9, None]
    assert fleet.columns["passed"].to_list() == [None, 0, None]
    assert fleet.columns.select("nvme_media_errors", "nvme_power_on_hours").row(2) == (3, 70)


def test_telegraf_cut_short(folder):
    with pytest.raises(InputError, match="line 6: this is no whole point"):
        read_fleet(folder({"metrics.out": TELEGRAF[:-3]}))


def test_a_drive_that_gave_telegraf_nothing_is_not_fine(folder, command):
    silent = "smart_device,device=sdz,host=h exit_status=2i 1700086400\n"
    result = command("check", folder({"metrics.out": silent}), status=3)
    assert "h:sdz" in result.output


def test_any_point_of_a_telegraf_run_can_say_that_the_drive_slept(folder):
    points = (
        "smart_device,device=sdz,host=h exit_status=2i 1700086400\n"
        "smart_device,device=sdz,host=h,power=STANDBY exit_status=2i 1700086401\n"
    )
    fleet = read_fleet(folder({"metrics.out": TELEGRAF + points}))
    attempts = fleet.diagnostics.attempts
    assert [each.outcome for each in attempts if each.outcome != "read"] == ["asleep"]


CRYSTAL = """CrystalDiskInfo 9.2.3 (C) 2008-2024 hiyohiyo
    Date : 2024/03/13 10:00:00

           Model : ST1000LX015
   Serial Number : A
   Rotation Rate : 5400 RPM
   Health Status : Caution

-- S.M.A.R.T. ------
ID Cur Wor Thr RawValues(6) Attribute Name
C5 _98 _97 __0 000000000010 Current Pending Sector Count

           Model : Quick 980
   Serial Number : B
   Health Status : Bad (3 %)

-- S.M.A.R.T. ------
ID RawValues(6) Attribute Name
02 000000000130 Composite Temperature
0E 000000000098 Media and Data Integrity Errors
"""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_crystal_disk_info(folder, command, encoding):
    path = folder({"DiskInfo.txt": CRYSTAL.replace("\n", "\r\n").encode(encoding)})
    fleet = read_fleet(path)
    assert fleet.format_time(fleet.time[0]) == "2024-03-13 10:00:00"
    assert fleet.columns.select("smart_197_raw", "smart_197_normalized").row(0) == (16, 98)
    assert fleet.columns.select("nvme_temperature", "nvme_media_errors").row(1) == (31, 152)
    drives = command.json("check", path, status=2)["drives"]
    assert {each["serial"]: each["status"] for each in drives} == {"A": "warning", "B": "failing"}


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Sep 08 16:20:00 h smartd[1]: Device: /dev/sde [SAT], 16 Offline sectors\n", "smartd's"),
        ('{"SYSLOG_IDENTIFIER":"smartd","MESSAGE":"Device: /dev/sde"}\n', "smartd's"),
        ('{"fields":{"health_ok":false},"name":"smart_device","tags":{}}\n', "Telegraf's"),
        ("_time,_value,_measurement,device\n2024-03-13,8,smart_attribute,sda\n", "Telegraf's"),
        ("Smart Log for NVME device:nvme0 namespace-id:ffffffff\n", "nvme-cli"),
    ],
)
def test_a_format_that_is_only_named_is_not_read(folder, command, text, name):
    path = folder({"other": text, "good.json": json.dumps(report(0))})
    output = command("check", path, status=3).output
    assert name in output
    assert "--drive-column" not in output
    assert read_fleet(path).drive_count == 1


def test_few_and_short_lines_are_kept_and_reports_read_the_same(monkeypatch):
    long_line = "x" * 1000
    source = Source("f", f"{TEXT}{long_line}\n".encode(), named=True)
    expected = list(text_report.read_text(source, ReadOptions()))
    assert expected[0].values["smart_5_raw"] == 8
    assert list(text_report.read_text(source, ReadOptions())) == expected
    assert long_line not in text_report._KNOWN_LINES
    monkeypatch.setattr(text_report, "_KNOWN_LINES_MAX", 3)
    assert list(text_report.read_text(source, ReadOptions())) == expected
    assert len(text_report._KNOWN_LINES) <= 3
