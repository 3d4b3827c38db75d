"""Each file goes to its own format, whatever the order of the table."""

import io
import json

import openpyxl
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranksum.reading.files.unpack import Source
from ranksum.reading.formats import registry
from ranksum.reading.formats.history import Year
from ranksum.reading.options import ReadOptions
from tests.reports import ARFF, TEXT, log_text, report

MESSAGE = "Device: /dev/sda [SAT], 8 Offline uncorrectable sectors\n"


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


SAMPLES = [
    ("smartctl JSON", "a", json.dumps(report(0))),
    ("smartctl JSON", "a", "smartctl 7.3\n" + json.dumps(report(0))),
    ("smartctl text", "a", TEXT),
    ("smartctl text", "a", MESSAGE + TEXT),
    ("ATA page", "a.data.bin", bytes(512)),
    ("smartd log", "a", log_text(1)),
    ("smartd log", "attrlog.M-S.ata.csv", ""),
    ("smartd state", "smartd.M-S.ata.state", "# smartd state file\n"),
    ("scrape", "a.json", 'smartmon_device_active{disk="/dev/sda"} 1\n'),
    ("Telegraf", "a", MESSAGE + "smart_device,device=sda health_ok=true\n"),
    ("CrystalDiskInfo", "a", "CrystalDiskInfo 9.2.3 (C) 2008-2024 hiyohiyo\n"),
    ("unsupported monitor", "a", MESSAGE),
    ("unsupported monitor", "a.json", '{"critical_warning": 0}'),
    ("Parquet", "a", written(pl.DataFrame({"note": ["\n" + TEXT]}).write_parquet)),
    ("xlsx", "a", written(openpyxl.Workbook().save)),
    ("ARFF", "a", ARFF),
    ("plain CSV", "a", "date,serial\n2025-03-01,A\n"),
    ("CSV", "a", "date;serial\n2025-03-01;A\n"),
    ("history", "a", Year().packed()),
    ("xls", "a", b"\xd0\xcf\x11\xe0"),
    ("drivedb.h", "a", "/*\n * drivedb.h - smartmontools drive database file\n"),
]


def test_every_format_has_a_sample_and_a_name_of_its_own():
    assert sorted(each.name for each in registry.FORMATS) == sorted({row[0] for row in SAMPLES})


@given(st.permutations(registry.FORMATS))
def test_the_order_of_the_rows_does_not_matter(formats):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "FORMATS", formats)
        reader = registry.Reader(ReadOptions())
    for expected, name, content in SAMPLES:
        data = content if isinstance(content, bytes) else content.encode()
        assert reader.format_of(Source(name, data, named=True)).name == expected
