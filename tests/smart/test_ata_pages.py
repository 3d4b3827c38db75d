import json
import subprocess

import pytest

from firmware_sim.drive.virtual_drive import STATUS_GOOD, transcript
from ranksum import InputError
from ranksum.smart import ata_pages
from ranksum.smart.ata_pages import Entry, Identity

ENTRIES = [Entry(5, 0x33, 90, 80, 0x0102030405, 10), Entry(197, 0x12, 100, 99, 8, 0)]


def test_the_parser_agrees_with_smartctl_on_real_drives(real_data, tool):
    folders = sorted((real_data / "ata-pages").iterdir())
    assert len(folders) == 19
    # Without its database and with plain 48-bit raw values, smartctl shows just what is there.
    flags = ["-j", "-i", "-H", "-A", "-P", "ignore", "-v", "N,raw48", "-T", "permissive", "-"]
    for folder in folders:
        pages = [
            (folder / f"{name}.bin").read_bytes() for name in ("identify", "data", "thresholds")
        ]
        text = transcript([*pages, STATUS_GOOD])
        theirs = json.loads(
            subprocess.run(
                [tool("smartctl"), *flags], input=text, text=True, capture_output=True
            ).stdout
        )
        identity = ata_pages.parse_identity(pages[0])
        assert (identity.serial, identity.model, identity.firmware, identity.rotation_rate) == (
            theirs["serial_number"],
            theirs["model_name"],
            theirs["firmware_version"],
            theirs.get("rotation_rate"),
        )
        assert ata_pages.parse_attributes(*pages[1:]) == [
            Entry(
                a["id"],
                a["flags"]["value"],
                a["value"],
                a["worst"],
                a["raw"]["value"],
                a.get("thresh"),
            )
            for a in theirs["ata_smart_attributes"]["table"]
        ], folder.name


def test_the_bytes_of_the_pages():
    data, thresholds = ata_pages.data_page(ENTRIES), ata_pages.thresholds_page(ENTRIES)
    assert data[:14].hex(" ") == "10 00 05 33 00 5a 50 05 04 03 02 01 00 00"
    assert thresholds[:16].hex(" ") == "10 00 05 0a" + " 00" * 10 + " c5 00"
    assert [(len(page), sum(page) % 256) for page in (data, thresholds)] == [(512, 0)] * 2
    assert ata_pages.parse_attributes(data, ata_pages.thresholds_page(ENTRIES[::-1])) == ENTRIES


def test_identity_is_cut_to_plain_ascii():
    page = ata_pages.identify_page(Identity("é\n" + "9" * 30, "AB", "1", 7200))
    assert page[54:56] == b"BA"
    assert ata_pages.parse_identity(page) == Identity("??" + "9" * 18, "AB", "1", 7200)


def test_damage_is_named():
    data, thresholds = ata_pages.data_page(ENTRIES), ata_pages.thresholds_page(ENTRIES)
    with pytest.raises(InputError, match="thresholds is a short page: 511 bytes"):
        ata_pages.parse_attributes(data, thresholds[:-1])
    with pytest.raises(InputError, match="data, byte 511: bad checksum"):
        ata_pages.parse_attributes(b"\x11" + data[1:], thresholds)
    with pytest.raises(InputError, match="identify, byte 511: bad checksum"):
        ata_pages.parse_identity(b"\x11" + ata_pages.identify_page(Identity("S", "M", "F"))[1:])
