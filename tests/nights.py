"""Reports of a machine that is asked every night, and ways to look at what `check` says."""

import json
from datetime import timedelta

from tests.reports import START, report

FAILED = {"smart_status": {"passed": False}}
NO_ANSWER = "Read Device Identity failed: Input/output error"
ASLEEP = "Device is in STANDBY mode, exit(2)"
STATE = "# smartd state file\n"


def on(device, day, serial, **more):
    return report(day, serial=serial, device={"name": f"/dev/{device}"}, **more)


def unread(device, day, said=NO_ANSWER):
    return {
        "smartctl": {"exit_status": 2, "messages": [{"string": said}]},
        "device": {"name": f"/dev/{device}"},
        "local_time": report(day)["local_time"],
    }


def volume(day):
    names = {"scsi_vendor": "HPE", "scsi_product": "LOGICAL VOLUME", "model_name": ""}
    return on("sda", day, "CTRL", ata_smart_attributes={}, **names)


def daily(device, days, serial, **more):
    return [on(device, day, serial, **more) for day in days]


def nvme(day, errors):
    log = {"critical_warning": 0, "media_errors": errors}
    return on("nvme0", day, "N", ata_smart_attributes={}, nvme_smart_health_information_log=log)


def date(day):
    return f"{START + timedelta(days=day):%Y-%m-%d}"


def write_nights(folder, reports, prefix=""):
    """A file for each night, as the manual's cron line writes them."""
    folder.mkdir(exist_ok=True)
    for document in reports:
        day = (document["local_time"]["time_t"] - int(START.timestamp())) // 86400
        with (folder / f"{prefix}{date(day)}.json").open("a") as stream:
            stream.write(json.dumps(document, indent=2) + "\n")


def statuses(result):
    return {drive["serial"]: drive["status"] for drive in result["drives"]}


def drive_of(result, serial):
    [drive] = [drive for drive in result["drives"] if drive["serial"] == serial]
    return drive
