"""The files that the recorded commands read.

Every release's record was made from these, so add files and never change one. They come from the
standard library alone, because the simulator's draws may change.
"""

import json
import random
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

START = datetime(2025, 3, 1, tzinfo=UTC)
DAYS = 45
FLEET_HEADER = (
    "date,serial_number,model,failure,smart_5_raw,smart_5_normalized,smart_187_raw,"
    "smart_197_raw,smart_194_raw"
)
HISTORY = Path(__file__).parents[1] / "samples" / "history-v1.zip"
NVME_REPORT = {
    "smartctl": {"exit_status": 0},
    "device": {"name": "/dev/nvme0"},
    "serial_number": "NVME",
    "local_time": {"time_t": int(START.timestamp())},
    "smart_status": {"passed": True},
    "nvme_smart_health_information_log": {"percentage_used": 5},
}
# Stands in for smartctl on a machine with a sound drive and one that will not open.
SMARTCTL = """\
#!/bin/sh
case "$*" in
--scan) printf '/dev/sda -d sat\\n/dev/sdb -d sat\\n' ;;
*/dev/sda) sed 's/"local_time": {[^}]*}, //' new.json ;;
*) echo 'No such device' >&2; exit 2 ;;
esac
"""


def write_inputs(folder):
    files = {
        "fleet.csv": fleet("A", drives=300),
        "other.csv": fleet("B", drives=150),
        "untidy/fleet.csv": untidy_fleet(),
        "untidy/notes.txt": "Not a table.\n",
        "errors.csv": error_log(),
        "by-hand.json": json.dumps(profile()),
        "ok.json": reports("OK", days=10),
        "new.json": reports("NEW", days=1),
        "warning.json": reports("WARNING", days=10, growth=500),
        "failing.json": reports("FAILING", days=10, passed=False),
        "nvme.json": json.dumps(NVME_REPORT),
        "nightly.toml": 'history = "acknowledged"\ndata = ["warning.json"]\n',
        "broken.json": '{"smartctl": {"exit_status": 0}, "serial_number": ',
        "wrong-vectors.json": json.dumps(wrong_vectors()),
        "plain.csv": "day,disk,Unstable\n2025-03-01,A,0\n2025-03-02,A,8\n",
        "failures.csv": "disk,date\nA,2025-03-02\nB,2025-03-02\n",
        "bin/smartctl": SMARTCTL,
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    (folder / "bin" / "smartctl").chmod(0o755)
    shutil.copy(HISTORY, folder)


def readings_of(port):
    """Those in a recorded port's folder, as `Monitor.update` takes them."""
    lines = (port / "readings.txt").read_text().splitlines()
    return [[None if word == "-1" else int(word) for word in line.split()] for line in lines]


def fleet(model, drives):
    """One drive in ten fails, after twelve days of errors. A few good drives have some too."""
    draw = random.Random(model).random  # the one method whose sequence Python guarantees
    rows = [FLEET_HEADER]
    for drive in range(drives):
        fails = drive % 10 == 0
        counts = [0, 0, 0]
        for day in range(DAYS):
            chance = 0.6 if fails and day >= DAYS - 12 else 0.002
            for counter in range(3):
                if draw() < chance:
                    counts[counter] += 1 + int(100 * draw() ** 3)
            cells = [
                (START + timedelta(days=day)).date(),
                f"{model}{drive:03}",
                model,
                int(fails and day == DAYS - 1),
                counts[0],
                max(1, 100 - counts[0] // 2),
                counts[1],
                counts[2],
                25 + int(10 * draw()),
            ]
            rows.append(",".join(map(str, cells)))
    return "\n".join(rows) + "\n"


def untidy_fleet():
    return (
        "date,serial_number,model,failure,smart_5_raw,smart_197_raw,rack\n"
        "2025-03-01,U1,A,0,0,,east\n"
        "2025-03-01,U1,A,0,0,,east\n"
        "2025-03-02,U1,A,1,8,,east\n"
        "2025-03-03,U1,A,0,8,,east\n"
        "2025-03-01,U2,A,0,0,,west\n"
        "2025-03-02,U2,A,0,0,,west\n"
    )


def error_log():
    rows = ["serial_number,seconds,head,kind,step"]
    for drive in range(30):
        if drive % 6:
            rows.append(f"E{drive},100,0,soft,{3 + drive % 4}")
            rows.append(f"E{drive},200,0,soft,3")
        if drive % 3 == 0:
            rows.append(f"E{drive},{1000 * (drive + 1)},0,hard,")
    return "\n".join(rows) + "\n"


def profile():
    channel = {
        "attribute": "smart_5_raw",
        "transform": "increment",
        "window": 5,
        "weight": 1,
        "ignore_zeros": True,
        "reference": [1, 2, 4, 8],
        "limit": None,
    }
    return {
        "format": "ranksum-profile",
        "version": 1,
        "interval_seconds": 86400,
        "limit": 20,
        "channels": [channel],
        "calibration": {},
    }


def reports(serial, days, growth=0, passed=True):
    """What `smartctl -j -a` said of one drive on each day."""
    lines = []
    for day in range(days):
        table = [
            {
                "id": number,
                "value": 100,
                "worst": 100,
                "thresh": 0,
                "flags": {"prefailure": False},
                "raw": {"value": growth * day},
            }
            for number in (5, 187, 197)
        ]
        report = {
            "smartctl": {"exit_status": 0},
            "device": {"name": "/dev/sda"},
            "serial_number": serial,
            "model_name": "ST4000DM000-1F2168",
            "local_time": {"time_t": int((START + timedelta(days=day)).timestamp())},
            "smart_status": {"passed": passed},
            "ata_smart_attributes": {"table": table},
        }
        lines.append(json.dumps(report) + "\n")
    return "".join(lines)


def wrong_vectors():
    """The right sum is 3."""
    step = {"op": "sum", "zeros": 0, "warning": [4], "reference": [4]}
    step["expect"] = {"status": "ok", "sum": 2}
    return {
        "format": "ranksum-vectors",
        "version": 1,
        "flags": {"wrong": "The expected sum is wrong."},
        "cases": [{"id": "wrong", "comment": "", "flags": ["wrong"], "steps": [step]}],
    }
