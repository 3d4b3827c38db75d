import json

import pytest

from ranksum import read_fleet
from tests.fleets import contents
from tests.programs import names_in

TABLE = """\
date,serial,failure,smart_5_raw,rack
2018-01-01,a,1,4,r1
2018-01-02,a,0,4,r1
"""


@pytest.mark.parametrize("name", ["out.csv", "out.parquet"])
@pytest.mark.parametrize(
    "data",
    ["smartctl-json", "smartctl-text", "cmrr-2005.csv.gz", "backblaze-2024-failed-only.csv.gz"],
)
def test_no_value_is_lost(command, real_data, tmp_path, data, name):
    command("convert", real_data / data, "-o", tmp_path / name)
    assert contents(read_fleet(tmp_path / name)) == contents(read_fleet(real_data / data))


def test_what_is_left_out_is_said(command, tmp_path):
    output = tmp_path / "out.csv"
    result = command("convert", "-", "-o", output, "--json", input=TABLE)
    assert "columns of text are left out: rack." in result.stderr
    assert "Rows after the drive's failure are left out: 1." in result.stderr
    assert json.loads(result.stdout)["dropped_rows"] == {"after the drive's failure": 1}
    assert output.read_text().splitlines() == [
        "date,serial_number,model,failure,smart_5_raw,ranksum_fleet_version",
        '2018-01-01,a,"",1,4,1',
    ]


@pytest.mark.parametrize(
    ("name", "message"), [("out.txt", "must end in .parquet"), ("in.csv", "is also an input")]
)
def test_a_bad_output_is_refused(command, tmp_path, name, message):
    data = tmp_path / "in.csv"
    data.write_text(TABLE)
    assert message in command.error("convert", data, "-o", tmp_path / name)
    assert names_in(tmp_path) == ["in.csv"]
    assert data.read_text() == TABLE
