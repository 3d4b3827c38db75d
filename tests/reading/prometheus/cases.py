"""The drives that the test server holds."""

from tests.exporters import Series, exported, labelled, smartmon
from tests.reports import START, report

HOUR = 3600
DAY = 24 * HOUR
MARCH = int(START.timestamp())
IN_MARCH = ("--since", "2025-03-01", "--until", "2025-03-06")
LARGE_DRIVES = 12
LARGE_DAYS = 40
ENOUGH_TO_CALIBRATE = 520


def without_attributes(serial, protocol, **more):
    document = report(0, serial=serial, device={"name": "/dev/sda", "protocol": protocol}, **more)
    del document["ata_smart_attributes"]
    return document


def nvme(serial, **log):
    healthy = {
        "critical_warning": 0,
        "media_errors": 0,
        "available_spare": 100,
        "available_spare_threshold": 10,
    }
    return without_attributes(serial, "NVMe", nvme_smart_health_information_log=healthy | log)


def sas(serial, uncorrected):
    counters = {"read": {"total_uncorrected_errors": uncorrected}}
    return without_attributes(
        serial, "SCSI", scsi_grown_defect_list=3, scsi_error_counter_log=counters
    )


def at_threshold(serial):
    document = report(0, serial=serial, model="ANY")
    document["ata_smart_attributes"]["table"][0]["value"] = 9
    return document


def dumb(serial):
    document = without_attributes(serial, "ATA", smartctl={"exit_status": 4})
    del document["smart_status"]
    return document


# By serial: a report, and the status that it deserves.
KINDS = {
    "WELL": (report(0, serial="WELL"), "ok"),
    "PACKED": (report(0, {5: 7 << 32}, serial="PACKED"), "ok"),
    "PENDING": (report(0, {5: 3000, 197: 600}, serial="PENDING"), "warning"),
    "FAILED": (report(0, serial="FAILED", smart_status={"passed": False}), "failing"),
    "THRESHOLD": (at_threshold("THRESHOLD"), "failing"),
    "BRIDGED": (report(0, serial="BRIDGED", smartctl={"exit_status": 4}), "ok"),
    "NVME": (nvme("NVME"), "ok"),
    "READ-ONLY": (nvme("READ-ONLY", critical_warning=8), "failing"),
    "MEDIA": (nvme("MEDIA", media_errors=500), "warning"),
    "SAS": (sas("SAS", 0), "ok"),
    "UNCORRECTED": (sas("UNCORRECTED", 400), "warning"),
    "VOLUME": (without_attributes("VOLUME", "SCSI", model_name="DELL PERC H730"), "unknown"),
    "DUMB": (dumb("DUMB"), "unknown"),
}


def disk(serial, pending=0, device="sda", **more):
    return exported(report(0, {197: pending}, serial=serial, **more), device)


def add_cases(scrapes, now):
    for hour in range(0, 6 * 24, 2):
        _add_march(scrapes, hour)
    for day in range(LARGE_DAYS):
        for number in range(LARGE_DRIVES):
            series = disk(f"L{number}", day * number, f"sd{number % 6}")
            scrapes.add(MARCH + day * DAY + HOUR, series, "large", f"[::{number // 6}]:9633")
    for day in range(5):
        scrapes.add(now - day * DAY - 5, disk("NOW", 900 * (day == 0)), "smartctl")
        scrapes.add(now - (day + 10) * DAY, disk("STALE"), "stale", "two:9633")
    for number in range(ENOUGH_TO_CALIBRATE):
        series = smartmon(f"M{number}", pending=number % 50 * (number % 7 == 0))
        scrapes.add(now - 5, series, "many", f"host{number}:9100")


def _add_march(scrapes, hour):
    """One scrape a day falls on midnight, and one a minute before it."""
    time = MARCH + hour * HOUR + (2 * HOUR - 60) * (hour % 24 == 22)
    for number, (document, _) in enumerate(KINDS.values()):
        scrapes.add(time, exported(document, f"sd{number}"), "kinds")

    old = hour < 2 * 24 + 12
    scrapes.add(time, disk("OLD", 500 + hour) if old else disk("NEW", hour // 100), "swap")
    scrapes.add(time, disk("NEIGHBOUR", hour), "swap", "two:9633")
    first, second = ("sda", "sdb") if old else ("sdb", "sda")
    scrapes.add(time, disk("A", hour, first) + disk("B", 0, second), "reboot")
    for site, pending in {"east": 4, "west": 5}.items():
        scrapes.add(time, disk(site, pending), "sites", site=site)

    scrapes.add(time, disk("TWICE", hour, firmware_version=str(old)), f"twice-{old}")
    scrapes.add(time - 30, disk("TWICE", hour), "twice-mirror", "mirror:9633")

    scrapes.add(time, disk("STEADY"), "stopping")
    if hour <= 2 * 24 + 4:
        scrapes.add(time, disk("QUIET", device="sdb"), "stopping")
    last_afternoon = hour > 5 * 24 + 12
    dying = exported(dumb("DYING"), "sdc") if last_afternoon else disk("DYING", device="sdc")
    scrapes.add(time, dying, "stopping")
    unopened = [Series("smartctl_device_smartctl_exit_status", {"device": "sdd"}, 2)]
    scrapes.add(time, unopened if last_afternoon else disk("SHUT", device="sdd"), "stopping")

    scrapes.add(time, smartmon("SCRIPT", 10 * hour, healthy=int(hour < 140)), "node")
    asleep = labelled([Series("smartmon_device_active", {}, 0)], disk="/dev/sdb", type="sat")
    scrapes.add(time, smartmon("SLEEPER", disk="/dev/sdb") if old else asleep, "node")
    ran = min(time, MARCH + 2 * DAY + HOUR)
    frozen = labelled([Series("smartmon_smartctl_run", {}, ran)], disk="/dev/sda", type="sat")
    scrapes.add(time, smartmon("FROZEN") + frozen, "node", "two:9100")
