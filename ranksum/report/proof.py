"""The result of a proof, for the terminal."""

from rich.console import RenderableType

from ranksum.errors import counted
from ranksum.firmware.proof import Proof
from ranksum.report.terminal import facts, text

_ALARMS_SHOWN = 5


def proof_blocks(proof: Proof | None) -> list[RenderableType]:
    if proof is None:
        return []
    if proof.proved:
        claim = (
            "Proved by Frama-C: with this config, and a 32-bit int, no ranksum_monitor_ function "
            "has a run-time error, whatever the readings, the memory and the slots hold."
        )
        return [text(claim, "bold")]
    rows = [
        ("May not hold", f"{alarm.condition}, in {alarm.function} ({alarm.file}:{alarm.line})")
        for alarm in proof.alarms[:_ALARMS_SHOWN]
    ]
    verdict = f"NOT PROVED: Frama-C raised {counted(len(proof.alarms), 'alarm')}."
    return [facts(rows), text(verdict, "bold")]
