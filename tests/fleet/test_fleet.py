import numpy as np
import pytest

from ranksum import InputError, read_fleet
from ranksum.durations import DAY, HOUR
from tests.fleets import fleet_of


@pytest.mark.parametrize(
    ("model", "number", "raw", "count"),
    [
        ("ST4000DM000", 188, 0x0003_0002_0001, 1),
        ("", 188, 0x0001_0001_0001, 1),
        ("TOSHIBA MG07", 188, 0x0001_0001, 0x0001_0001),
        ("ST4000DM000", 7, (9 << 32) + 532_307_498, 9),
        ("Seagate BarraCuda", 1, 231_758_184, 0),
        ("Hitachi HDS722020ALA330", 1, 65_537, 65_537),
        ("STEC MACH16", 1, 65_537, 65_537),
        ("ST4000DM000", 240, (77 << 32) + 2213, 2213),
        ("FUJITSU MHY2120BH", 5, 0x07D0_0000_0002, 2),
        ("SAMSUNG HD204UI", 187, 0x0014_0003, 3),
        ("SAMSUNG MZ7LM240HMHQ", 187, 96_499, 96_499),
        ("FUJITSU MHY2120BH", 197, 0x4541_0000_0002, 2),
        ("FUJITSU MHY2120BH", 198, 70_000, 70_000),
        ("WDC WD20EFRX", 194, 240_518_299_684, 36),
        ("WDC WD20EFRX", 190, 0xFB, -5),
    ],
)
def test_packed_values_are_decoded_by_vendor(model, number, raw, count):
    fleet = fleet_of(model=model, **{f"smart_{number}_raw": [[raw, None]]})
    assert np.array_equal(fleet.values(number), [count, np.nan], equal_nan=True)
    assert fleet.readings(number).tolist() == [max(count, 0), -1]


@pytest.mark.parametrize("value", [-1, 0.5, 2**48])
def test_the_core_is_never_given_what_it_cannot_take(value):
    with pytest.raises(
        InputError, match=f"drive D00001 at 1970-01-01: x is {value}. .* whole numbers"
    ):
        fleet_of(x=[[type(value)(0)], [value]]).readings("x")


def test_an_unknown_attribute_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean smart_197_raw"):
        fleet_of(smart_197_raw=[[0]]).readings("smart_197_row")


def test_a_drive_cut_before_its_failure_is_good():
    fleet = fleet_of(failed=[0, 1], x=[[1, 2, 3], [4, 5], [6]])
    fleet.readings("x")
    past = fleet.keep(fleet.time < 2 * DAY)
    assert past.failed.tolist() == [False, True, False]
    assert past.select(~past.failed).readings("x").tolist() == [1, 2, 6]


def test_finer_readings_are_thinned_to_the_last_of_each_interval():
    fleet = fleet_of(failed=[0], interval=12 * HOUR, x=[[1, 2, 3, 4, 5], [6]]).thinned(DAY)
    assert fleet.readings("x").tolist() == [2, 4, 5, 6]
    assert fleet.failed.tolist() == [True, False]


def test_one_serial_under_two_models_is_two_drives(tmp_path):
    (tmp_path / "f.csv").write_text(
        "date,serial,model,x\n2018-01-01,1,WDC  WD1,5\n2018-01-01,1,ST1,6\n2018-01-02,1,WDC WD1,7\n"
    )
    assert read_fleet(tmp_path).models.tolist() == ["ST1", "WDC WD1"]
    assert read_fleet(tmp_path, model="wd1").readings("x").tolist() == [5, 7]
    with pytest.raises(InputError, match="The models are ST1, WDC WD1"):
        read_fleet(tmp_path, model="HGST")


# The counts that the data sets' own descriptions give, less the rows after a failure.
@pytest.mark.parametrize(
    ("name", "drives", "failed", "rows", "interval"),
    [
        ("backblaze-2018-st4000dm000.parquet", 15_935, 237, 3_881_449, DAY),
        ("backblaze-2013-all-models", 11_330, 59, 429_923, DAY),
        ("backblaze-2016-normalized-sample.csv.gz", 336, 84, 10_905, DAY),
        ("backblaze-2024-failed-only.csv.gz", 144, 144, 6_325, DAY),
        ("cmrr-2005.csv.gz", 369, 191, 68_411, 2 * HOUR),
    ],
)
def test_the_public_sets_read(real_data, name, drives, failed, rows, interval):
    fleet = read_fleet(real_data / name)
    assert (fleet.drive_count, fleet.failed.sum(), fleet.interval) == (drives, failed, interval)
    assert len(fleet.time) + fleet.diagnostics.dropped_rows.total() == rows


def test_the_daily_files_agree_with_the_parquet_made_from_them(real_data, fleet_2018):
    days = read_fleet(real_data / "backblaze-2018-daily-excerpt")
    whole = read_fleet(fleet_2018, attributes=["5", "188", "197"])
    start = whole.keep(whole.time <= days.time.max())
    assert start.serials.tolist() == days.serials.tolist()
    for name in whole.attributes:
        assert np.array_equal(start.readings(name), days.readings(name))
