"""A reading has one meaning, whichever command scores it and whatever is read beside it."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ranksum
from ranksum.durations import DAY, HOUR
from tests.conftest import Command

START = 20_000 * DAY
ATTRIBUTES = ("smart_5_raw", "smart_187_raw", "smart_197_raw", "nvme_media_errors")
# What a vendor may keep above the count.
HIGH_BITS = {"smart_5_raw": 7 << 16, "smart_187_raw": 20 << 16, "smart_197_raw": 3 << 32}
BAD_CELLS = ("err", "n/a?", "inf")
PROFILE = ranksum.Profile(
    [
        ranksum.Channel("smart_5_raw", [2, 8], window=2),
        ranksum.Channel("smart_187_raw", [2, 8], window=1, transform="level"),
        ranksum.Channel("smart_197_raw", [2, 8], window=3, transform="growing"),
        ranksum.Channel("nvme_media_errors", [2, 8], window=2),
    ],
    limit=14,
)
LONG_HORIZON = 1000  # days, so that `check` warns of any drive that was ever over the limit


@dataclass(frozen=True)
class Cell:
    count: int | None  # its true meaning
    text: str


@dataclass(frozen=True)
class Drive:
    serial: str
    times: list[int]
    rows: list[list[Cell]]


def cells(attribute):
    counts = st.sampled_from([0, 0, 1, 2, 5, 9])
    return st.one_of(
        counts.map(lambda count: Cell(count, str(count))),
        counts.map(lambda count: Cell(count, str(count + HIGH_BITS.get(attribute, 0)))),
        st.sampled_from(["", *BAD_CELLS]).map(lambda text: Cell(None, text)),
    )


@st.composite
def drives(draw, prefix):
    found = []
    for number in range(draw(st.integers(1, 3))):
        pace = draw(st.sampled_from([HOUR, 7 * HOUR, DAY, 2 * DAY]))
        first_row = [Cell(0, "0")] * len(ATTRIBUTES)
        later_rows = draw(st.lists(st.tuples(*map(cells, ATTRIBUTES)), min_size=1, max_size=8))
        rows = [first_row, *later_rows]
        times = [START - 3 * HOUR + pace * step for step in range(len(rows))]
        found.append(Drive(f"{prefix}{number}", times, rows))
    return found


def write(path, drives, clean=False):
    """If `clean`, the bad cells are left empty."""
    lines = [",".join(["datetime", "serial_number", "model", "failure", *ATTRIBUTES])]
    for drive in drives:
        for time, row in zip(drive.times, drive.rows, strict=True):
            texts = ["" if clean and cell.count is None else cell.text for cell in row]
            moment = datetime.fromtimestamp(time, UTC).isoformat()
            lines.append(",".join([moment, drive.serial, "ST4000DM000", "0", *texts]))
    path.write_text("\n".join(lines) + "\n")
    return path


def monitored(drive):
    """The statistic of a Monitor that is given the true counts of each day's last reading."""
    monitor = ranksum.Monitor(PROFILE)
    last_of_day = {time // DAY: row for time, row in zip(drive.times, drive.rows, strict=True)}
    statistics = []
    for row in last_of_day.values():
        monitor.update({name: cell.count for name, cell in zip(ATTRIBUTES, row, strict=True)})
        statistics.append(monitor.statistic)
    return statistics


def by_serial(result):
    return {drive["serial"]: drive for drive in result["drives"]}


@settings(max_examples=settings().max_examples // 4)
@given(drives("A"), drives("B"))
def test_every_route_gives_the_monitors_score_whatever_the_neighbours(ours, others):
    command = Command()
    with TemporaryDirectory() as name:
        folder = Path(name)
        PROFILE.save(folder / "profile.json")
        dirty = [write(folder / "ours.csv", ours), write(folder / "others.csv", others)]
        clean = [write(folder / "a.csv", ours, True), write(folder / "b.csv", others, True)]
        flags = ("--profile", folder / "profile.json", "--horizon", LONG_HORIZON)
        checked = command.json("check", *dirty, *flags, status=None)
        assert checked == ranksum.check(dirty, PROFILE, horizon=LONG_HORIZON)
        rows = [row for drive in (*ours, *others) for row in drive.rows]
        has_bad_cells = any(cell.text in BAD_CELLS for row in rows for cell in row)
        assert bool(checked["problems"]) == has_bad_cells
        if has_bad_cells:
            assert ".csv, line " in command.error("evaluate", folder / "profile.json", *dirty)

        for files in (clean, clean[:1]):
            fleet = ranksum.read_fleet(files)
            in_memory = ranksum.check(fleet, PROFILE, horizon=LONG_HORIZON)
            evaluated = ranksum.evaluate(PROFILE, fleet).drives
            scores = ranksum.score(PROFILE, fleet)
            for number, drive in enumerate(ours):
                expected = monitored(drive)
                warned = max(expected) > PROFILE.limit
                own_scores = scores[fleet.starts[number] : fleet.starts[number + 1]]
                assert (own_scores[-1], own_scores.max()) == (expected[-1], max(expected))
                row = evaluated.row(number, named=True)
                assert (row["peak"], row["outcome"] == "false_alarm") == (max(expected), warned)
                for result in (checked, in_memory):
                    verdict = by_serial(result)[drive.serial]
                    assert verdict["statistic"] == expected[-1]
                    assert (
                        "the limit" in " ".join(verdict["reasons"]).replace("under the limit", "")
                    ) == warned


def table(path, header, *rows):
    lines = [f"2025-01-{day:02},{path.stem},{row}" for day, row in enumerate(rows, start=1)]
    path.write_text("\n".join([f"date,serial,{header}", *lines]) + "\n")
    return path


@pytest.mark.parametrize("in_python", [False, True])
def test_a_bad_cell_hides_no_other_files_column(command, tmp_path, in_python):
    table(tmp_path / "grows.csv", "passed,nvme_media_errors", "PASSED,0", "PASSED,50")
    table(tmp_path / "dies.csv", "passed,nvme_media_errors", "PASSED,0", "FAILED,0")
    table(tmp_path / "odd.csv", "passed,nvme_media_errors", "PASSED,0", "weird,err")
    if in_python:
        result = ranksum.check(ranksum.read_fleet(tmp_path))
    else:
        result = command.json("check", tmp_path, status=2)
    statuses = {serial: drive["status"] for serial, drive in by_serial(result).items()}
    assert statuses == {"dies": "failing", "grows": "warning", "odd": "ok"}
    assert [problem.partition(", not")[0] for problem in result["problems"]] == [
        f'{tmp_path}/odd.csv, line 3: passed is "weird"',
        f'{tmp_path}/odd.csv, line 3: nvme_media_errors is "err"',
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2025-01-32,A,0,0", "date is"),
        ("2025-01-02,,0,0", "serial is empty"),
        ("2025-01-02,A,maybe,0", "failure is"),
        ("2025-01-02,A,0,-1", "not a count"),
        ("2025-01-02,A,0,1.5", "not a count"),
        ("2025-01-02,A,0", "3 values"),
    ],
)
def test_a_bad_row_hides_no_other_row(command, tmp_path, row, cause):
    path = tmp_path / "fleet.csv"
    rows = ["date,serial,failure,smart_197_raw", "2025-01-01,A,0,0", row, "2025-01-03,A,0,900"]
    path.write_text("\n".join(rows) + "\n")
    result = command.json("check", path, status=1)
    [problem] = result["skipped" if "maybe" in row else "problems"]  # no verdict rests on a label
    assert "fleet.csv, line 3: " in problem and cause in problem
    assert cause in command.error("evaluate", "builtin", path)


def test_a_bad_cell_stops_only_a_command_that_uses_its_column(command, tmp_path):
    header = "smart_5_raw,smart_188_raw,smart_5_normalized"
    data = table(tmp_path / "A.csv", header, "0,0,100", "0,3.04948E+11,high")
    assert command.json("evaluate", "builtin", data)["good_drives"] == 1
    calibrate = ("calibrate", data, "--far", 0, "--folds", 0)
    assert "rounded" in command.error(*calibrate)
    data = table(tmp_path / "A.csv", header, "0,0,100", "0,0,high")
    assert json.loads(command(*calibrate, "--json").stdout)["good_drives"] == 1
    data = table(tmp_path / "A.csv", header, "0,0,100", "0,3.04948E+11,100")
    result = command.json("check", data)
    assert result["problems"] == [] and "rounded" in result["skipped"][0]


def test_a_limit_is_set_on_the_readings_that_it_will_score(tmp_path):
    daily = [
        Drive(f"D{n}", [START + DAY * day for day in range(9)], [[Cell(0, "0")] * 4] * 9)
        for n in range(9)
    ]
    rising = [[Cell(hour, str(hour))] * 4 for hour in range(30)]
    hourly = Drive("HOURLY", [START + HOUR * hour for hour in range(30)], rising)
    fleet = ranksum.read_fleet(write(tmp_path / "fleet.csv", [*daily, hourly]))
    profile = ranksum.calibrate(fleet, far=0, folds=0)
    assert profile.limit == ranksum.score(profile, fleet).max()


def test_the_2020_fleet_is_checked_with_no_flag(command, real_data):
    result = command.json("check", real_data / "backblaze-2020-st12000nm0007.csv", status=1)
    assert len(result["drives"]) == 18_296
    assert result["problems"] == []
    [rounded] = result["skipped"]
    assert "smart_188_raw" in rounded
