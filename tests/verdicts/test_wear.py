"""Rated life, spare and helium, on every kind of drive."""

import json
from dataclasses import replace

import pytest

import ranksum
from tests.fleets import fleet_of
from tests.reports import TEXT, report

SAS_TEXT = """smartctl 7.3 2022-02-28 r5338
=== START OF INFORMATION SECTION ===
Vendor:               SEAGATE
Product:              XS960SE70004
Serial number:        S1
=== START OF READ SMART DATA SECTION ===
SMART Health Status: OK
Percentage used endurance indicator: {}%
Elements in grown defect list: 0
"""
STATISTIC = "0x07  0x008  1             {}  N--  Percentage Used Endurance Indicator\n"


def verdict_on(model="M", **readings):
    fleet = fleet_of(model=model, **{name: [list(values)] for name, values in readings.items()})
    [verdict] = ranksum.check(fleet)["drives"]
    return verdict


def ssd(model, number, name, normalized, raw=0, **more):
    document = report(0, {number: raw}, model=model, rotation_rate=0, **more)
    for entry in document["ata_smart_attributes"]["table"]:
        if entry["id"] == number:
            entry |= {"name": name, "value": normalized}
    return json.dumps(document)


def statistics(used):
    row = {"name": "Percentage Used Endurance Indicator", "value": used}
    return {"ata_device_statistics": {"pages": [{"table": [row]}]}}


def nvme(used):
    log = {"critical_warning": 0, "media_errors": 0, "percentage_used": used}
    return json.dumps(report(0, ata_smart_attributes={}, nvme_smart_health_information_log=log))


@pytest.mark.parametrize(
    ("text", "used"),
    [
        (TEXT + STATISTIC.format(131), 131),
        (TEXT.replace("8 (2 0)", "0") + STATISTIC.format(7), 7),
        (SAS_TEXT.format(100), 100),
        (nvme(255), 255),
        (nvme(99), 99),
        (ssd("Any", 9, "Power_On_Hours", 100, **statistics(101)), 101),
        (ssd("Samsung SSD 850 EVO", 177, "Wear_Leveling_Count", 1), 100),
        (ssd("Samsung SSD 850 EVO", 177, "Wear_Leveling_Count", 1, **statistics(40)), 40),
        (ssd("INTEL SSDSC2BB160G4", 233, "Media_Wearout_Indicator", 60), 40),
        (ssd("SSDSC2KB019T8R", 245, "Unknown_Attribute", 70), 30),
        (ssd("Any", 202, "Percent_Lifetime_Remain", 0), 100),
        (ssd("KINGSTON SV300", 177, "Wear_Range_Delta", 0), None),
        (ssd("WDC WDS120G2G0A", 230, "Media_Wearout_Indicator", 1), None),
        (ssd("ADATA SU650", 233, "Media_Wearout_Indicator", 0), None),
    ],
)
def test_life_that_is_used_up_is_watched(command, text, used):
    [drive] = command.json("check", "-", input=text)["drives"]
    is_used_up = (used or 0) >= 100
    assert (drive["life_used_percent"], drive["watch"]) == (used, is_used_up)
    assert ("rated life is used up" in " ".join(drive["reasons"])) == is_used_up


@pytest.mark.parametrize(
    ("model", "normalized", "used"),
    [
        ("INTEL SSDSC2CW120A3", {233: 97}, 3),
        ("Corsair Force GS", {231: 86, 233: 0}, 14),
        ("INTEL SSDSC2CW120A3", {233: 1}, 255),
        ("Corsair Force GS", {231: 10, 233: 0}, 255),
        ("Samsung SSD 860 EVO 1TB", {177: 4}, 255),
        ("SanDisk SD6SB1M256G", {233: 100}, 255),
        ("CT120BX500SSD1", {202: 60}, 255),
        ("KINGSTON SA400S37120G", {218: 100, 231: 100}, 255),
        ("SSDSC2BB300G4T", {233: 100, 245: 1}, 255),
    ],
)
def test_an_indicator_of_255_stands_unless_a_trusted_attribute_denies_it(model, normalized, used):
    levels = {f"smart_{number}_normalized": [value] for number, value in normalized.items()}
    verdict = verdict_on(
        model, rotation_rate=[0], smart_5_raw=[0], life_used_percent=[255], **levels
    )
    assert (verdict["life_used_percent"], verdict["watch"]) == (used, used == 255)


def test_life_that_will_soon_be_used_up_is_only_watched():
    verdict = verdict_on(nvme_media_errors=[0] * 5, nvme_percentage_used=[91, 92, 93, 94, 95])
    assert (verdict["status"], verdict["watch"]) == ("ok", True)
    assert verdict["reasons"][0].endswith("will use it up about 1970-01-10")


@pytest.mark.parametrize(
    ("spare", "due"),
    [
        ([100, 90, 80, 70], "1970-01-10"),
        ([100] * 50 + [90, 80, 70], "1970-02-28"),
        ([100, 40], "1970-01-02"),
        ([40, 39, 38, 37], "1970-01-31"),
        ([50, 49, 48, 47], None),
        ([100, 97, 86], None),
        ([100, 70, 40] + [40] * 5, None),
        ([50, 49, 50, 49, 50], None),
    ],
    ids=["steady", "lately", "one-plunge", "near", "far", "two-steps", "stopped", "wobbles"],
)
def test_a_spare_that_will_reach_its_threshold_warns_with_the_date(spare, due):
    days = len(spare)
    verdict = verdict_on(
        nvme_media_errors=[0] * days,
        nvme_available_spare=spare,
        nvme_available_spare_threshold=[10] * days,
    )
    assert (verdict["status"], verdict["watch"]) == ("warning" if due else "ok", False)
    assert (f"10% about {due}" if due else f"spare stands at {spare[-1]}%") in verdict["reasons"][0]


def test_an_ata_ssds_spare_is_followed_too():
    verdict = verdict_on(
        "An SSD",
        smart_5_raw=[0] * 3,
        smart_232_normalized=[50, 40, 30],
        smart_232_threshold=[10] * 3,
    )
    assert verdict["status"] == "warning" and "about 1970-01-05" in verdict["reasons"][0]


@pytest.mark.parametrize(
    ("retired", "normalized", "status"),
    [
        (30, {5: 7, 232: 99}, "ok"),
        (0, {5: 7}, "ok"),
        (7, {5: 7}, "ok"),
        (0, {179: 100, 180: 2}, "ok"),
        (30, {5: 7}, "warning"),
        (30, {5: 7, 232: 20}, "warning"),
        (0, {5: 100, 232: 7}, "warning"),
    ],
)
def test_a_low_spare_warns_unless_other_values_deny_it(retired, normalized, status):
    levels = {f"smart_{number}_normalized": [value] for number, value in normalized.items()}
    verdict = verdict_on("An SSD", smart_5_raw=[retired], **levels)
    assert verdict["status"] == status
    assert ("spare" in " ".join(verdict["reasons"])) == (status == "warning")


def test_a_spare_at_the_makers_threshold_is_never_denied():
    levels = {"smart_5_normalized": [7], "smart_5_threshold": [10], "smart_232_normalized": [99]}
    assert verdict_on("An SSD", smart_5_raw=[0], **levels)["status"] == "failing"


@pytest.mark.parametrize(
    ("helium", "status", "watch"),
    [([100, 80, 60], "warning", False), ([60, 60], "ok", True), ([19], "failing", False)],
)
def test_helium_needs_no_threshold_in_the_data_of_a_known_model(helium, status, watch):
    model = "HGST HUH721212ALE600"
    verdict = verdict_on(model, smart_5_raw=[0] * len(helium), smart_22_normalized=helium)
    assert (verdict["status"], verdict["watch"]) == (status, watch)
    assert "helium" in verdict["reasons"][0]


@pytest.mark.parametrize(
    ("model", "number", "name"),
    [
        ("Any", 198, "Host_Reads_GiB"),
        ("Any", 197, "Not_In_Use"),
        ("Any", 197, "Bogus_Current_Pend_Sect"),
        ("INTEL SSDSC2CW120A3", 187, "Uncorrectable_Error_Cnt"),
        ("KINGSTON SNS4151S316GD", 197, "Current_Pending_Sector"),
        ("TS64GSSD340", 187, "Reported_Uncorrect"),
        ("OCZ-VERTEX450", 198, "Offline_Uncorrectable"),
        ("OCZ-AGILITY", 198, "Offline_Uncorrectable"),
        ("2E256-TU2-510B00", 198, "Offline_Uncorrectable"),
        ("HFS480G32FEH-BA10A", 198, "Offline_Uncorrectable"),
    ],
)
def test_what_is_no_error_counter_is_not_judged(command, model, number, name):
    command("check", "-", input=ssd(model, number, name, 100, raw=41_305), status=0)
    command("check", "-", input=ssd("Any", number, "Unknown_Attribute", 100, raw=41_305), status=1)


@pytest.mark.parametrize(
    ("model", "raw", "blocks"),
    [
        ("M4-CT128M4SSD1", 16_384, 8),
        ("MTFDDAK128MAM-1J1", 4096, 2),
        ("SAMSUNG MZ7PC128HAFU-000H1", 4096, 2),
        ("Micron_M500_MTFDDAK960MAV", 2 * 16_384, 2),
        ("Crucial_CT240M500SSD1", 500 * 16_384, 500),
        ("Crucial_CT240M500SSD1", 2048, 2048),  # later firmware counts the blocks
    ],
)
def test_a_retired_block_is_one_and_not_thousands(model, raw, blocks):
    assert verdict_on(model, smart_5_raw=[raw])["readings"]["smart_5_raw"] == blocks


@pytest.mark.parametrize(("errors", "watch"), [([0, 1600], True), ([5200, 5200], False)])
def test_only_a_cable_whose_errors_grow_is_watched(errors, watch):
    verdict = verdict_on(smart_5_raw=[0, 0], smart_199_raw=errors)
    assert (verdict["status"], verdict["watch"]) == ("ok", watch)
    assert ["cable" in reason for reason in verdict["reasons"]] == [True] * watch


def test_no_nersc_drive_is_warned_even_as_its_spare_drops(real_data):
    fleet = ranksum.read_fleet(real_data / "nersc-2019-nvme.parquet", until="2020-01-13")
    columns = fleet.columns.with_columns(nvme_available_spare_threshold=10)
    drives = ranksum.check(replace(fleet, columns=columns))["drives"]
    assert min(drive["readings"]["nvme_available_spare"] for drive in drives) == 86
    assert {drive["status"] for drive in drives} == {"ok"}
