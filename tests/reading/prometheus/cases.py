"""The drives that the test server holds."""

from tests.exporters import (
    Series,
    exported,
    labelled,
    smartmon,
    smartmon_py,
    smartmon_without_counters,
)
from tests.reports import START, report

HOUR = 3600
DAY = 24 * HOUR
MARCH = int(START.timestamp())
IN_MARCH = ("--since", "2025-03-01", "--until", "2025-03-06")
LARGE_DRIVES = 12
LARGE_DAYS = 40
LONG_DAYS = 40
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


def unanswering(serial):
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
    "UNANSWERING": (unanswering("UNANSWERING"), "unknown"),
}


def disk(serial, pending=0, device="sda", **more):
    return exported(report(0, {197: pending}, serial=serial, **more), device)


def long_past(day):
    """Return one day's reports of drives that are alike, but for what their serials say."""

    def drive(serial, raw, number=5, **cells):
        document = report(day, {9: 1000 + 24 * day} | raw, serial, "ANY")
        for entry in document["ata_smart_attributes"]["table"]:
            if entry["id"] == number:
                entry.update(cells)
        return document

    still = {9: 1000 + 24 * min(day, 30)}
    wearing = drive("WEARING", {177: day}, 177, value=60 - day)
    documents = [
        drive("STEADY", {}),
        drive("CACHED", still),
        drive("ONLY-WORST-MOVES", still, 187, worst=100 - day),
        drive("THRESHOLD-MOVED", {}, thresh=10 if day < 35 else 100),
        drive("SPIKE", {197: 900 * (day == 33)}),
        drive("GROWN-ONCE", {197: 900 * (day >= 20)}),
        drive("GROWN-TWICE", {197: 900 * (day >= 20) + 900 * (day >= 37)}),
        drive("LATE-ATTRIBUTE", {199: 0} if day > 12 else {}),
        wearing | {"model_name": "Samsung SSD 860 EVO 1TB", "rotation_rate": 0},
        drive("NAMED-READS", {198: 5000 * day}, 198, name="Host_Reads_GiB"),
        drive("NAMED-LIFE", {202: day}, 202, name="Percent_Lifetime_Remain", value=100 - day),
        drive('"values":[[]]', {}),
    ]
    return documents if day % 9 == 4 else [*documents, drive("GAPS", {})]


def add_cases(scrapes, now):
    for hour in range(0, 6 * 24, 2):
        _add_march(scrapes, hour)
    for day in range(20):
        _add_targets(scrapes, day)
    for day in range(LARGE_DAYS):
        for number in range(LARGE_DRIVES):
            series = disk(f"L{number}", day * number, f"sd{number % 6}")
            scrapes.add(MARCH + day * DAY + HOUR, series, "large", f"[::{number // 6}]:9633")
    for day in range(LONG_DAYS):
        for number, document in enumerate(long_past(day)):
            time = document["local_time"]["time_t"]
            scrapes.add(time, exported(document, f"sd{number}"), "long", f"host{number // 4}:1")
    for day in range(5):
        scrapes.add(now - day * DAY - 5, disk("NOW", 900 * (day == 0)), "smartctl")
        scrapes.add(now - (day + 10) * DAY, disk("STALE"), "stale", "two:9633")
    for number in range(ENOUGH_TO_CALIBRATE):
        series = smartmon(f"M{number}", pending=number % 50 * (number % 7 == 0))
        scrapes.add(now - 5, series, "many", f"host{number}:9100")


def _add_targets(scrapes, day):
    """One scrape a day, from 1 to 20 March."""

    def scrape(job, host, series, found=None, **labels):
        """`series` is None if the host is down."""
        about_host = [Series("up", {}, int(series is not None))]
        if found is not None and series is not None:
            about_host.append(Series("smartctl_devices", {}, found))
        scrapes.add(MARCH + day * DAY + 23 * HOUR, about_host + (series or []), job, host, **labels)

    scrape("down", "steady:1", disk("STEADY"))
    scrape("down", "fallen:1", disk("FALLEN") if day < 19 else None)
    scrape("down", "never:1", None)
    scrape("down-alone", "alone:1", disk("ALONE") if day < 2 else None)
    scrape("down-smartctl", "unseen:1", None)

    scrape("calm", "recovered:1", None if 5 < day < 9 else disk("RECOVERED"))
    if day < 5:
        scrape("calm", "retired:1", None)
    scrape("calm-web", "web:80", None)
    scrape("calm-node", "metal:9100", smartmon("METAL"))
    scrape("calm-node", "guest:9100", [] if day < 10 else None)

    def two_drives(host, days_of_second):
        second = disk(f"{host}-2", device="sdb") if day < days_of_second else []
        return disk(f"{host}-1") + second

    scrape("count", "hidden:1", two_drives("hidden", 0), found=2)
    scrape("count", "napping:1", two_drives("napping", 19), found=2)
    scrape("count", "silent:1", two_drives("silent", 15), found=2)
    scrape("count", "lost:1", two_drives("lost", 4), found=2)
    scrape("count", "pulled:1", two_drives("pulled", 4), found=2 if day < 4 else 1)
    scrape("count", "masked:1", two_drives("masked", 4), found=3 if day < 4 else 2)

    for site, healthy in {"east": 0, "west": 1}.items():
        no_serial = smartmon_without_counters("/dev/sda", "scsi", healthy, vendor="HP", product="X")
        scrape("agents", "localhost:9100", no_serial, site=site)
    scrape("agents", "own:9100", smartmon_without_counters("/dev/sda", "scsi", vendor="HP"))

    telegraf = [Series("smartctl_health_ok", {"serial": "T", "name": "/dev/sda"}, 0)]
    scrape("telegraf", "other:9273", telegraf)
    scrape("python", "py:9100", smartmon_py("SSD", 3000))
    volume = exported(KINDS["VOLUME"][0])
    scrape("raid", "open:1", volume + disk("MEMBER", device="bus_0_megaraid_4"))
    scrape("raid", "closed:1", exported(KINDS["VOLUME"][0] | {"serial_number": "CLOSED"}))
    asleep = labelled([Series("smartmon_device_active", {}, 0)], disk="/dev/sda", type="sat")
    scrape("naps", "naps:9100", smartmon("NAPS") if day in (0, 9) else asleep)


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
    dying = exported(unanswering("DYING"), "sdc") if last_afternoon else disk("DYING", device="sdc")
    scrapes.add(time, dying, "stopping")
    unopened = [Series("smartctl_device_smartctl_exit_status", {"device": "sdd"}, 2)]
    scrapes.add(time, unopened if last_afternoon else disk("SHUT", device="sdd"), "stopping")

    scrapes.add(time, smartmon("SCRIPT", 10 * hour, healthy=int(hour < 140)), "node")
    asleep = labelled([Series("smartmon_device_active", {}, 0)], disk="/dev/sdb", type="sat")
    scrapes.add(time, smartmon("SLEEPER", disk="/dev/sdb") if old else asleep, "node")
    ran = min(time, MARCH + 2 * DAY + HOUR)
    frozen = labelled([Series("smartmon_smartctl_run", {}, ran)], disk="/dev/sda", type="sat")
    scrapes.add(time, smartmon("FROZEN") + frozen, "node", "two:9100")
