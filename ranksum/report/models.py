"""A mixed fleet's rates, with a row for each model."""

from collections.abc import Collection, Sequence

from rich.console import RenderableType

from ranksum.errors import counted
from ranksum.evaluation.by_model import ModelFigures
from ranksum.report.terminal import percent, table, text

_ROWS_MAX = 40
_NAME_LENGTH_MAX = 26


def model_table(
    models: Sequence[ModelFigures], measured: str, with_own_profile: Collection[str] = ()
) -> list[RenderableType]:
    """`measured` says on which drives. There is nothing to show for a fleet of one model."""
    if len(models) < 2:
        return []
    header = ["Model", "Good\ndrives", "False\nalarms", "FAR", "Failed\ndrives", "Detection"]
    rows = [
        (
            _name(row["model"]) + ("*" if row["model"] in with_own_profile else ""),
            f"{row['good_drives']:,}",
            f"{row['false_alarms']:,}",
            percent(row["far_percent"]),
            f"{row['failed_drives']:,}",
            percent(row["detection_percent"]),
        )
        for row in models[:_ROWS_MAX]
    ]
    notes = [f"By model, {measured}."]
    if with_own_profile:
        notes.append("* It has a profile of its own.")
    if len(models) > _ROWS_MAX:
        notes.append(f"--json has {counted(len(models) - _ROWS_MAX, 'rarer model')} as well.")
    return [table(header, rows), text(" ".join(notes), "dim")]


def _name(model: str) -> str:
    """Cut from the front, where the vendor is."""
    if len(model) > _NAME_LENGTH_MAX:
        return "..." + model[3 - _NAME_LENGTH_MAX :]
    return model or "(unnamed)"
