"""What commands give to other programs: exit statuses, JSON keys, metrics and perf data."""

import json
import os
import re
from contextlib import chdir

from click.testing import CliRunner
from prometheus_client.parser import text_string_to_metric_families

from ranksum.cli.main import cli
from tests.release import keys


def describe(lines, folder):
    """Runs each command line in turn, in the folder of the inputs."""
    statuses = {}
    documents = {}
    metrics = {}
    perf_data = set()
    # The stand-in for smartctl comes first, and the kernel's list of disks is empty.
    path = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    runner = CliRunner(env={"PATH": path, "_RANKSUM_TEST_ROOT": str(folder)})
    for line in lines:
        with chdir(folder):
            result = runner.invoke(cli, line.split(), catch_exceptions=False)
        statuses[line] = result.exit_code
        if "--json" in line and result.stdout:
            documents.setdefault(_command_of(line), []).append(json.loads(result.stdout))
        elif "--format prometheus" in line:
            metrics |= _metrics(result.stdout)
        elif "--format nagios" in line:
            perf_data.update(re.findall(r"'?([^\s'=]+)'?=", result.stdout.partition("|")[2]))
    return {
        "statuses": statuses,
        "json": {command: keys.describe(found) for command, found in documents.items()},
        "metrics": metrics,
        "perf_data": sorted(perf_data),
    }


def _command_of(line):
    words = line.split()
    is_group = words[0] in ("study", "vectors")
    return " ".join(words[:2]) if is_group else words[0]


def _metrics(text):
    metrics = {}
    for family in text_string_to_metric_families(text):
        labels = set()
        for sample in family.samples:
            for label, value in sample.labels.items():
                # Alerts select on a status by its value.
                labels.add(f"status={value}" if label == "status" else label)
        metrics[family.name] = {"type": family.type, "labels": sorted(labels)}
    return metrics


def breaks(released, today):
    for line, status in released["statuses"].items():
        if today["statuses"][line] != status:
            yield f"ranksum {line}: the exit status was {status}, and is {today['statuses'][line]}"
    for command, paths in released["json"].items():
        for sentence in keys.breaks(paths, today["json"].get(command, {})):
            yield f"{command} --json: {sentence}"
    for name, was in released["metrics"].items():
        now = today["metrics"].get(name)
        if now is None:
            yield f"the metric {name} is gone"
        elif now["type"] != was["type"] or not set(now["labels"]) >= set(was["labels"]):
            yield f"the metric {name} was {was}, and is {now}"
    for label in released["perf_data"]:
        if label not in today["perf_data"]:
            yield f"the perf data {label} is gone"
