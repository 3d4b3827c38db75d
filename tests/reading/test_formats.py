import gzip
import json
from datetime import datetime

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ranksum import InputError, read_fleet
from ranksum.reading.files import unpack
from ranksum.smart import ata_pages
from tests.fleets import bursty_fleet, contents, write_csv
from tests.reports import ARFF, TEXT, log_text, report, write_days, write_log

LOG = "attrlog.M-S.ata.csv"


@pytest.fixture
def read(tmp_path):
    def run(data, name="data", **options):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_fleet(tmp_path / name, **options)

    return run


def last(fleet, *names):
    return [fleet.values(name)[-1] for name in names]


def test_json_in_every_wrapping(read, tmp_path):
    reports = [report(day, {5: day}) for day in range(3)]
    expected = contents(read_fleet(write_days(tmp_path / "days", reports)))
    ceph = {
        f"2025030{day + 1}-234500": {k: v for k, v in r.items() if k != "local_time"}
        for day, r in enumerate(reports)
    }
    forms = [
        json.dumps(reports),
        "\n".join(map(json.dumps, reports)),
        "".join(json.dumps(r, indent=2) for r in reports).encode("utf-16"),
        json.dumps(ceph | {"20250309-000000": {"error": "smartctl failed"}}),
    ]
    assert [contents(read(form)) for form in forms] == [expected] * 4


def test_blanked_serials_stay_apart(read):
    assert (
        read(
            json.dumps([report(0, serial=s) for s in ("--", "--", "XXXXXXXX", "", "REDACTED")])
        ).drive_count
        == 5
    )


def test_both_text_layouts(read):
    fleet = read(TEXT)
    assert last(fleet, "1", "5", "173", "188", "194", "240", "passed") == [0, 8, 0, 2, 34, 22523, 1]
    assert fleet.values(1)[0] == 0 and not fleet.has("smart_5_threshold")
    assert fleet.format_time(fleet.time[0]) == "2025-03-01 10:00:00"
    brief = (
        TEXT.replace("Pre-fail  Always", "")
        .replace("Old_age   Always", "")
        .replace("Old_age   Offline", "")
    )
    for flags, letters in {
        "0x000f": "POSR--",
        "0x0033": "PO--CK",
        "0x0032": "-O--CK",
        "0x0022": "-O---K",
        "0x0000": "------",
    }.items():
        brief = brief.replace(flags, letters)
    assert contents(read(brief.replace("\n", "\r\n"))) == contents(fleet)
    assert len(read(TEXT + TEXT.replace("Mar  1", "Mar  2")).time) == 2
    with pytest.raises(InputError, match=r"line 13: .* not a whole row"):
        read(TEXT[: TEXT.index("---")])


def test_text_json_and_logs_name_scsi_and_nvme_values_alike(read):
    start = "smartctl 7.3\nSerial number: S\n"
    scsi = [
        read(
            start + "Vendor: V\nElements in grown defect list: 4\nread:  1  2  3  6  9  1,500  7\n"
        ),
        read(
            json.dumps(
                {
                    "serial_number": "S",
                    "scsi_error_counter_log": {
                        "read": {"total_uncorrected_errors": 7, "gigabytes_processed": "1.500"}
                    },
                }
            )
        ),
        read(
            "2025-01-01 00:00:00;\tread-gb-processed;1.500;\tread-total-unc-errors;7;\n",
            "attrlog.V-M-S.scsi.csv",
        ),
    ]
    nvme = [
        read(start + "Critical Warning: 0x10\nMedia and Data Integrity Errors: 1\u202f234\n"),
        read(
            json.dumps(
                {
                    "serial_number": "S",
                    "nvme_smart_health_information_log": {
                        "critical_warning": 16,
                        "media_errors": 1234,
                    },
                }
            )
        ),
        read(
            "2025-01-01 00:00:00;\tcritical-warning;16;\tmedia-errors;1234;\n",
            "attrlog.M-S-n1.nvme.csv",
        ),
    ]
    assert [last(f, "scsi_read_gb_processed", "scsi_read_total_unc_errors") for f in scsi] == [
        [1.5, 7]
    ] * 3
    assert [last(f, "nvme_critical_warning", "nvme_media_errors") for f in nvme] == [[16, 1234]] * 3
    assert {fleet.serials[0] for fleet in scsi + nvme} == {"S"}


def test_a_logs_name_in_capitals_and_a_log_saved_by_a_spreadsheet(read):
    assert read(log_text(1), "ATTRLOG.M-Z_1.ATA.CSV").serials.tolist() == ["Z_1"]
    with pytest.raises(InputError, match="as smartd wrote it"):
        read("01/03/2025 00:30,5,100,8\n", LOG)


def test_a_log_with_a_repeated_hour_a_new_attribute_and_a_torn_line(read):
    lines = [
        "02:10:00;\t5;100;1;",
        "02:40:00;\t5;100;2;",
        "02:10:00;\t5;100;3;",
        "02:40:00;\t9;99;7;\t5;100;4;",
        "03:10:00;\t5;100;5;\t9;99;8;",
        "03:40:00;\t5;10",
    ]
    fleet = read("\n".join(f"2025-10-26 {line}" for line in lines), LOG)
    assert fleet.columns["smart_5_raw"].to_list() == [1, 2, 3, 4, 5]
    assert fleet.columns["smart_9_raw"].to_list() == [None, None, None, 7, 8]
    assert "line 6: 1 line of the log cut short" in next(
        iter(fleet.diagnostics.skipped_files.values())
    )


def test_readings_are_thinned_on_request(tmp_path):
    fleet = read_fleet(write_log(tmp_path, log_text(3, lambda day: {5: day})), interval="1d")
    assert (fleet.interval, fleet.values("5").tolist()) == (86400, [0, 1, 2])


def test_ata_pages_make_a_reading_once_all_three_have_come(tmp_path):
    entries = [ata_pages.Entry(5, ata_pages.PREFAILURE, 90, 80, raw=8, threshold=10)]
    pages = {
        "a.identify.bin": ata_pages.identify_page(ata_pages.Identity("S", "M", "F", 7200)),
        "a.data.bin": ata_pages.data_page(entries),
        "a.thresholds.bin": ata_pages.thresholds_page(entries),
        "b.data.bin": ata_pages.data_page(entries),
    }
    for name, page in pages.items():
        (tmp_path / name).write_bytes(page)
    fleet = read_fleet(tmp_path)
    assert fleet.serials.tolist() == ["S"]
    fields = [f"smart_5_{kind}" for kind in ("raw", "normalized", "worst", "threshold")]
    assert last(fleet, *fields, "smart_5_prefailure", "rotation_rate") == [8, 90, 80, 10, 1, 7200]
    assert list(fleet.diagnostics.skipped_files) == [str(tmp_path / "b.data.bin")]


def test_an_undated_report_takes_the_last_date_in_its_name(read):
    fleet = read(json.dumps(report(0, local_time=None)), "2024-01-01_2025-03-04_20259999.json")
    assert fleet.format_time(fleet.time[0]) == "2025-03-04"


def test_arff(read):
    fleet = read(ARFF)
    assert (fleet.serials.tolist(), fleet.failed.tolist()) == (["007", "A, it's"], [True, False])
    assert fleet.columns["smart_5_raw"].to_list() == [8, None]
    with pytest.raises(InputError, match='line 11: smart_5_raw is "x"'):
        read(ARFF.replace(" 8,", " x,"))


def test_xlsx(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Drives")
    for row in (
        ["Title"],
        [],
        ["Date", "Serial", "Failure", "smart_188_raw", "load"],
        [datetime(2018, 1, 2), 7, False, 4295032833, 1.234],
        [datetime(2018, 1, 3), "007", True],
    ):
        sheet.append(row)
    sheet["B4"].number_format = "000"
    book.save(tmp_path / "book")
    fleet = read_fleet(tmp_path / "book")
    assert (fleet.serials.tolist(), fleet.failed.tolist()) == (["007"], [True])
    assert fleet.columns.rows() == [(1.234, 1), (None, None)]
    sheet["D5"] = "lost"
    book.save(tmp_path / "book")
    with pytest.raises(InputError, match="sheet Drives, row 5"):
        read_fleet(tmp_path / "book")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_reading_in_pieces_changes_nothing(read, tmp_path, monkeypatch, end):
    table = (
        write_csv(bursty_fleet(40, failed=3), tmp_path / "f.csv")
        .read_text()
        .replace(",M,", ',"M\nN",' if end == "\n" else ",M,")
    )
    files = {
        "t": table,
        LOG: log_text(2),
        "j": "".join(json.dumps(report(day)) + "\n" for day in range(9)),
    }
    expected = {name: contents(read(text, name)) for name, text in files.items()}
    monkeypatch.setattr(unpack, "PIECE_BYTES", 1500)
    for name, text in files.items():
        if (name, end) != ("j", "\r"):
            assert (
                contents(read(gzip.compress(text.replace("\n", end).encode()), name))
                == expected[name]
            )
    lines = table.split("\n")
    with pytest.raises(InputError, match=f"line {len(lines):,}: 1 value"):
        read(end.join([*lines[:-1], "cut"]))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"date,serial\n2018-01-01," + b"x" * (2 << 20), "line 2: over 1,048,576 bytes"),
        (lambda: b"date,serial" + b",x" * 6000, "over 5,000 columns"),
        (lambda: b'{"smartctl":' + b"[" * 100_000, "nested too deeply"),
        (lambda: b"[" + b"[]," * (12 << 20), "over 32 MiB"),
        (lambda: gzip.compress(b"x" * (200 << 20), 1), "too long for a line"),
        (lambda: b"2025-01-01 00:00:00;" + b"\t1;1;1;" * 2000, "over 5,000 columns"),
    ],
)
def test_limits(read, make, message):
    with pytest.raises(InputError, match=message):
        read(make())


PIECES = [
    b'"',
    b"'",
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b" ",
    b"\t",
    b";",
    b",",
    b"-",
    b".",
    b"9" * 25,
    b"",
    b"{",
    b"[",
    b"null",
    b"1e999",
    "٣".encode(),
    b"\\ud800",
]
SEEDS = {LOG: log_text(1)[:200], "a.json": json.dumps(report(0)), "a.txt": TEXT, "a.arff": ARFF}
SEEDS["attrlog.M-S.nvme.csv"] = "2025-01-01 00:00:00;\tcritical-warning;0;\tmedia-errors;6;\n" * 2
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["id", "value", "table", "read"]), inner)
    ),
    max_leaves=4,
)
reused = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def survives(command, path):
    try:
        assert read_fleet(path).drive_count >= 1
    except InputError as error:
        assert path.name in str(error)
    result = command("check", path, "--json", status=None)
    assert (
        json.loads(result.stdout)["status"]
        == ["ok", "warning", "failing", "unknown"][result.exit_code]
    )


@pytest.mark.slow
@reused
@pytest.mark.parametrize("name", SEEDS)
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from(PIECES)),
        min_size=1,
        max_size=3,
    )
)
def test_damaged_files_give_a_result_or_our_error(command, tmp_path, name, edits):
    data = SEEDS[name].encode()
    for share, length, piece in edits:
        start = int(share * len(data))
        data = data[:start] + piece + data[start + length :]
    (tmp_path / name).write_bytes(data)
    survives(command, tmp_path / name)


@pytest.mark.slow
@reused
@given(st.data())
def test_any_value_anywhere_in_a_report(command, tmp_path, data):
    node = document = report(
        0,
        nvme_smart_health_information_log={"media_errors": 1, "critical_warning": 0},
        scsi_error_counter_log={"read": {"gigabytes_processed": "1"}},
        rotation_rate=0,
    )
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or data.draw(st.integers(0, 3)) == 0:
            break
        node = node[key]
    node[key] = data.draw(JSON)
    (tmp_path / "a.json").write_text(json.dumps(document))
    survives(command, tmp_path / "a.json")
