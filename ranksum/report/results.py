"""A calibration or an evaluation, laid out for the terminal."""

from collections.abc import Sequence
from itertools import groupby

from ranksum.choices import DEFAULT_PER, LimitSource
from ranksum.errors import counted, listed
from ranksum.evaluation.by_model import ModelFigures
from ranksum.evaluation.evaluate import SetEvaluation
from ranksum.fleet.summary import FleetSummary
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile
from ranksum.profiles.record import CalibrationRecord, ChannelCount, Figures, OtherLimit
from ranksum.report.blocks import Block, Facts, Table, labelled
from ranksum.report.figures import PER_NAMES, figure_blocks, model_table
from ranksum.report.fleet import data_rows
from ranksum.report.numbers import interval, percent, rate

_SOURCES: dict[LimitSource, str] = {
    "data": "set on the data",
    "gaussian": "Gaussian",
    "exact": "exact permutation",
}
_BAND_TOPS = (
    "0",
    "up to 1/3 of the limit",
    "up to 2/3 of the limit",
    "up to the limit",
    "up to twice the limit",
    "any higher",
)


def calibration(
    profile: Profile, rarity: Figures | None, models: Sequence[ModelFigures]
) -> list[Block]:
    record = profile.calibration
    role = "set the limit" if record["limit_from"] == "data" else "gave the reference"
    columns = {f"On the drives that\n{role}": record["in_sample"]}
    if record["cross_validated"]:
        columns[f"Cross-validated,\n{record['folds']} folds by drive"] = record["cross_validated"]
    blocks: list[Block] = [Facts(_detector_rows(profile)), *figure_blocks(columns)]
    blocks += model_table(models, _measured(record["folds"]))
    if record["channel_curve"]:
        blocks.append(_channel_curve(record["channel_curve"]))
    if record["risk"]:
        blocks.append(risk_table(record, _measured(record["folds"])))
    if record["limit_from"] != "data":
        blocks.append(_other_limits(record["other_limits"]))
    if rarity is not None and rarity["failed_drives"]:
        blocks.append(_beside_rarity(record, rarity))
    return blocks


def calibration_by_model(
    profiles: ProfileSet, summary: FleetSummary, whole: Figures, models: Sequence[ModelFigures]
) -> list[Block]:
    record = profiles.others.calibration
    rows = [
        *data_rows(summary),
        ("Profiles", _profile_count(profiles)),
        ("", f"each for a FAR of {_target(record)}"),
    ]
    measured = _measured(record["folds"])
    return [
        Facts(rows),
        *figure_blocks({measured.capitalize(): whole}),
        *model_table(models, measured, profiles.by_model),
    ]


def evaluation(profiles: ProfileSet, summary: FleetSummary, result: SetEvaluation) -> list[Block]:
    rows = data_rows(summary)
    if profiles.by_model:
        rows.append(("Profiles", _profile_count(profiles)))
    else:
        rows.append(("Limit", _limit_text(profiles.others)))
    record = profiles.others.calibration
    if "target_far_percent" in record:
        line = f"calibrated for a FAR of {_target(record)}"
        if "data" in record and record["data"].get("simulated"):
            line += " on SIMULATED drives"
        rows.append(("", line))
    title = "On the drives that\nset the limit" if result.on_own_drives else "On these drives"
    with_own = [m for m in summary["models"] if profiles.for_model(m) is not profiles.others]
    return [
        Facts(rows),
        *figure_blocks({title: result.whole.to_dict()}),
        *model_table(result.by_model, title.lower().replace("\n", " "), with_own),
    ]


def _target(record: CalibrationRecord) -> str:
    return f"{record['target_far_percent']:g}% {PER_NAMES[record.get('per', DEFAULT_PER)]}"


def _measured(folds: int) -> str:
    return "cross-validated" if folds else "on the drives that set the limit"


def _profile_count(profiles: ProfileSet) -> str:
    count = len(profiles.by_model)
    own = "its own" if count == 1 else "one each"
    return f"{counted(count, 'model')} with {own}, and one for any other"


def _beside_rarity(record: CalibrationRecord, rarity: Figures) -> Block:
    own = record["cross_validated"] or record["in_sample"]
    rows = [
        (f"--method {name}", rate(figures, "far"), rate(figures, "detection"))
        for name, figures in ((record["method"], own), ("rarity", rarity))
    ]
    return Table([f"At this target,\n{_measured(record['folds'])}", "FAR", "Detection"], rows)


def _detector_rows(profile: Profile) -> list[tuple[str, str]]:
    record = profile.calibration
    detector = f"{record['method']} rank sum"
    if record["reference"] != "rarity":
        detector += f", {record['reference']} reference"
    rows = [
        *data_rows(record["data"]),
        *labelled("Detector", [detector, *_channel_lines(profile)]),
        ("Limit", f"{_limit_text(profile)}, for a FAR of {_target(record)}"),
    ]
    if record["limit_from"] != "data":
        rows.append(("", f"{_SOURCES[record['limit_from']]}: from theory, not from these drives"))
    if confidence := record["confidence_percent"]:
        bound = percent(record["far_upper_bound_percent"])
        rows.append(("", f"at {confidence:g}% confidence the FAR is under {bound}"))
    return rows


def _limit_text(profile: Profile) -> str:
    if profile.is_ored:
        return "warn when any channel is over its own limit"
    return f"warn above {profile.limit:,} half-ranks"


def _channel_lines(profile: Profile) -> list[str]:
    """Channels that differ only in their attribute share a line."""
    groups: dict[str, list[str]] = {}
    for channel in profile.channels:
        weight = f", weight {channel.weight}" if channel.weight != 1 else ""
        zeros = "" if channel.ignore_zeros else ", zeros kept"
        limit = "" if channel.limit is None else f", limit {channel.limit:,}"
        settings = f"{channel.transform}, window {channel.window}{weight}{zeros}{limit}"
        groups.setdefault(settings, []).append(channel.attribute)
    return [f"{listed(names, len(names))}: {settings}" for settings, names in groups.items()]


def _other_limits(limits: list[OtherLimit]) -> Block:
    header = ["Other limits for this target", "Limit", "FAR it really gives", "Detection"]
    rows = [
        (
            _SOURCES[row["limit_from"]],
            f"{row['limit']:,}" if isinstance(row["limit"], int) else "one each",
            rate(row, "far"),
            percent(row["detection_percent"]),
        )
        for row in limits
    ]
    return Table(header, rows)


def _channel_curve(sizes: list[ChannelCount]) -> Block:
    header = [
        "--max-channels",
        "RAM,\nbytes",
        "References,\nbytes",
        "FAR, cross-\nvalidated",
        "Detection",
        "24 hours\nahead",
    ]
    rows = [
        (
            row["channels"],
            f"{row['memory_bytes']:,}",
            f"{row['reference_bytes']:,}",
            percent(row["far_percent"]),
            percent(row["detection_percent"]),
            percent(row["day_ahead_percent"]),
        )
        for row in sizes
    ]
    return Table(header, rows)


def risk_table(record: CalibrationRecord, measured: str) -> Block:
    """Bands that were joined for want of drives share a row."""
    rows = []
    for band, joined in groupby(zip(_BAND_TOPS, record["risk"], strict=True), lambda row: row[1]):
        top, _ = list(joined)[-1]
        bounds = interval([band["low_percent"], band["high_percent"]])
        rows.append((top, f"{percent(band['percent'])} ({bounds})"))
    within = f"Failed within {record['horizon_days']:g} days,\n{measured}"
    return Table(["Drives with a score of", within], rows)
