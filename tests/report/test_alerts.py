"""The alert rules that are shipped for `check`'s metrics."""

import re
from importlib.resources import files
from pathlib import Path

from tests.programs import run
from tests.reports import report, write_days

RULES = files("ranksum.report.verdicts") / "ranksum-alerts.yml"


def test_the_rules_fire_when_they_should(tool):
    scenarios = Path(__file__).with_name("alerts_test.yml")
    assert "SUCCESS" in run(tool("promtool"), "test", "rules", scenarios)


def test_the_rules_use_only_metrics_that_check_writes(command, tmp_path):
    metrics = command("check", write_days(tmp_path, [report(0)]), "--format", "prometheus").stdout
    used = set(re.findall(r"ranksum_\w+", RULES.read_text()))
    assert used
    assert used <= set(re.findall(r"^ranksum_\w+", metrics, re.M))
