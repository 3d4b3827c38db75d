"""An attribute's name says what it measures, on every route that carries the name."""

import json

import pytest

from tests.exporters import Series, exported, labelled, scrape_text, smartmon_without_counters
from tests.reports import report

MODEL = "Some SSD"


def document(number, name, normalized, raw):
    whole = report(0, {number: raw}, model=MODEL)
    whole["ata_smart_attributes"]["table"][-1] |= {"name": name, "value": normalized}
    return whole


def as_json(*attribute):
    return json.dumps(document(*attribute))


def as_smartctl_exporter(*attribute):
    return scrape_text(exported(document(*attribute)))


def as_smartmon_sh(number, name, normalized, raw):
    values = [
        Series(f"smartmon_{name.lower()}_value", {"smart_id": number}, normalized),
        Series(f"smartmon_{name.lower()}_raw_value", {"smart_id": number}, raw),
    ]
    drive = smartmon_without_counters("/dev/sda", "sat", serial_number="A", device_model=MODEL)
    return scrape_text(drive + labelled(values, disk="/dev/sda", type="sat"))


def as_telegraf(number, name, normalized, raw):
    """The drive's own point repeats attribute 198 without its name, and comes a second earlier."""
    tags = r"device=sda,model=Some\ SSD,serial_no=A"
    repeated = f",uncorrectable_sector_count={raw}i" if number == 198 else ""
    return (
        f"smart_device,{tags} health_ok=true{repeated} 1740000000\n"
        f"smart_attribute,{tags},id={number},name={name} "
        f"raw_value={raw}i,value={normalized}i 1740000001\n"
    )


def as_crystal_disk_info(number, name, normalized, raw):
    return (
        f"Model : {MODEL}\nSerial Number : A\nHealth Status : Good\n\n"
        "ID Cur Wor Thr RawValues(6) Attribute Name\n"
        f"{number:02X} {normalized:_>3} 100 __0 {raw:012X} {name.replace('_', ' ')}\n"
    )


@pytest.mark.parametrize(
    "route", [as_json, as_smartctl_exporter, as_smartmon_sh, as_telegraf, as_crystal_disk_info]
)
@pytest.mark.parametrize(
    ("attribute", "status", "life_used"),
    [
        ((198, "Host_Reads_GiB", 100, 41_305), 0, None),
        ((198, "Total_Count_of_Read_Sectors", 100, 41_305), 0, None),
        ((198, "Uncorrectable_Sector_Ct", 100, 41_305), 0, None),
        ((198, "Uncorrectable_Sector_Count", 100, 41_305), 1, None),
        ((198, "Offline_Uncorrectable", 100, 41_305), 1, None),
        ((202, "Percent_Lifetime_Remain", 60, 7), 0, 40),
        ((202, "Percent_Lifetime_Remain", 250, 7), 0, None),
        ((202, "Unknown_Attribute", 60, 7), 0, None),
    ],
)
def test_every_route_goes_by_the_name(command, route, attribute, status, life_used):
    [drive] = command.json("check", "-", input=route(*attribute), status=status)["drives"]
    assert drive["life_used_percent"] == life_used
