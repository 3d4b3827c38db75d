"""A bad value in a report costs only itself, and is reported."""

import json

from tests.exporters import scrape_text, smartmon
from tests.reports import report


def test_a_bad_value_in_json_does_not_hide_a_failed_verdict(command):
    document = report(0, {187: "many"}, smart_status={"passed": False})
    result = command.json("check", "-", input=json.dumps(document), status=2)
    assert [drive["status"] for drive in result["drives"]] == ["failing"]
    [problem] = result["problems"]
    assert 'table[1].raw.value is "many"' in problem


def test_a_bad_line_of_a_scrape_does_not_hide_a_sick_drive(command):
    text = 'smartmon_device_active{disk="x"} many\n' + scrape_text(smartmon("A", 900))
    result = command.json("check", "-", input=text, status=None)
    assert [drive["status"] for drive in result["drives"]] == ["warning"]
    [problem] = result["problems"]
    assert "line 1" in problem
