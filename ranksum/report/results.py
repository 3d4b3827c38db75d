"""The reports of `calibrate` and `evaluate`."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import Any, Literal

from ranksum.choices import DEFAULT_PER, LimitSource, Per
from ranksum.durations import DAY, format_duration
from ranksum.errors import counted, listed
from ranksum.evaluation.evaluate import SetEvaluation
from ranksum.evaluation.rates import ModelFigures
from ranksum.fleet.summary import FleetSummary
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile
from ranksum.profiles.record import CalibrationRecord, ChannelCount, Figures, OtherLimit
from ranksum.report.blocks import Block, Facts, Paragraph, Table, labelled
from ranksum.report.fleet import data_rows
from ranksum.report.numbers import interval, one_decimal, percent, rate

_LIMIT_SOURCES: dict[LimitSource, str] = {
    "data": "set on the data",
    "gaussian": "Gaussian",
    "exact": "exact permutation",
}
_RISK_BAND_LABELS = (
    "0",
    "up to 1/3 of the limit",
    "up to 2/3 of the limit",
    "up to the limit",
    "up to twice the limit",
    "any higher",
)
_GROWTH_LABELS = ("Just\nwarned", "Grew\n0-3 d", "Grew\n4-30 d", "Still")
_PER_NAMES: dict[Per, str] = {
    "drive": "per drive",
    "year": "per drive-year",
    "window": "per window",
}
_Count = Literal["over_on_arrival", "false_alarms_left_early", "false_alarms_recent"]
_KINDS_OF_FALSE_ALARM: dict[str, _Count] = {
    "  over at the first reading": "over_on_arrival",
    "  left the fleet early": "false_alarms_left_early",
    "  began in the last horizon": "false_alarms_recent",
}
_MODELS_SHOWN = 40
_NAME_LENGTH_MAX = 26


def calibration(
    profile: Profile, rarity: Figures | None, models: Sequence[ModelFigures]
) -> list[Block]:
    record = profile.calibration
    role = "set the limit" if record["limit_from"] == "data" else "gave the reference"
    columns = {f"On the drives that\n{role}": record["in_sample"]}
    if record["cross_validated"]:
        columns[f"Cross-validated,\n{record['folds']} folds by drive"] = record["cross_validated"]
    blocks: list[Block] = [Facts(_detector_rows(profile)), *_rate_table(columns)]
    blocks += _model_table(models, _how_measured(record["folds"]))
    if record["channel_curve"]:
        blocks.append(_channel_count_table(record["channel_curve"]))
    if record["risk"]:
        blocks.append(_risk_table(record, _how_measured(record["folds"])))
    if record["limit_from"] != "data":
        blocks.append(_other_limits_table(record["other_limits"]))
    if rarity is not None and rarity["failed_drives"]:
        blocks.append(_rarity_table(record, rarity))
    return blocks


def calibration_by_model(
    profiles: ProfileSet, summary: FleetSummary, whole: Figures, models: Sequence[ModelFigures]
) -> list[Block]:
    record = profiles.others.calibration
    rows = [
        *data_rows(summary),
        ("Profiles", _profile_count(profiles)),
        ("", f"each for a FAR of {_describe_target(record)}"),
    ]
    measured = _how_measured(record["folds"])
    return [
        Facts(rows),
        *_rate_table({measured.capitalize(): whole}),
        *_model_table(models, measured, profiles.by_model),
    ]


def evaluation(profiles: ProfileSet, summary: FleetSummary, result: SetEvaluation) -> list[Block]:
    rows = data_rows(summary)
    if profiles.by_model:
        rows.append(("Profiles", _profile_count(profiles)))
    else:
        rows.append(("Limit", _limit_text(profiles.others)))
    record = profiles.others.calibration
    if "target_far_percent" in record:
        line = f"calibrated for a FAR of {_describe_target(record)}"
        if "data" in record and record["data"].get("simulated"):
            line += " on SIMULATED drives"
        rows.append(("", line))
    title = "On the drives that\nset the limit" if result.on_own_drives else "On these drives"
    with_own = [m for m in summary["models"] if profiles.for_model(m) is not profiles.others]
    return [
        Facts(rows),
        *_rate_table({title: result.whole.to_dict()}),
        *_model_table(result.by_model, title.lower().replace("\n", " "), with_own),
    ]


def _describe_target(record: CalibrationRecord) -> str:
    return f"{record['target_far_percent']:g}% {_PER_NAMES[record.get('per', DEFAULT_PER)]}"


def _how_measured(folds: int) -> str:
    return "cross-validated" if folds else "on the drives that set the limit"


def _profile_count(profiles: ProfileSet) -> str:
    count = len(profiles.by_model)
    own = "its own" if count == 1 else "one each"
    return f"{counted(count, 'model')} with {own}, and one for any other"


def _rarity_table(record: CalibrationRecord, rarity: Figures) -> Block:
    own = record["cross_validated"] or record["in_sample"]
    rows = [
        (f"--method {name}", rate(figures, "far"), rate(figures, "detection"))
        for name, figures in ((record["method"], own), ("rarity", rarity))
    ]
    return Table([f"At this target,\n{_how_measured(record['folds'])}", "FAR", "Detection"], rows)


def _detector_rows(profile: Profile) -> list[tuple[str, str]]:
    record = profile.calibration
    detector = f"{record['method']} rank sum"
    if record["reference"] != "rarity":
        detector += f", {record['reference']} reference"
    rows = [
        *data_rows(record["data"]),
        *labelled("Detector", [detector, *_channel_lines(profile)]),
        ("Limit", f"{_limit_text(profile)}, for a FAR of {_describe_target(record)}"),
    ]
    if record["limit_from"] != "data":
        rows.append(
            ("", f"{_LIMIT_SOURCES[record['limit_from']]}: from theory, not from these drives")
        )
    if confidence := record["confidence_percent"]:
        bound = percent(record["far_upper_bound_percent"])
        rows.append(("", f"at {confidence:g}% confidence the FAR is under {bound}"))
    return rows


def _limit_text(profile: Profile) -> str:
    if profile.is_ored:
        return "warn when any channel is over its own limit"
    return f"warn above {profile.limit:,} half-ranks"


def _channel_lines(profile: Profile) -> list[str]:
    """Describe the channels. Those that differ only in their attribute share a line."""
    groups: dict[str, list[str]] = {}
    for channel in profile.channels:
        weight = f", weight {channel.weight}" if channel.weight != 1 else ""
        zeros = "" if channel.ignore_zeros else ", zeros kept"
        limit = "" if channel.limit is None else f", limit {channel.limit:,}"
        settings = f"{channel.transform}, window {channel.window}{weight}{zeros}{limit}"
        groups.setdefault(settings, []).append(channel.attribute)
    return [f"{listed(names, len(names))}: {settings}" for settings, names in groups.items()]


def _other_limits_table(limits: list[OtherLimit]) -> Block:
    header = ["Other limits for this target", "Limit", "FAR it really gives", "Detection"]
    rows = [
        (
            _LIMIT_SOURCES[row["limit_from"]],
            f"{row['limit']:,}" if isinstance(row["limit"], int) else "one each",
            rate(row, "far"),
            percent(row["detection_percent"]),
        )
        for row in limits
    ]
    return Table(header, rows)


def _channel_count_table(sizes: list[ChannelCount]) -> Block:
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


def _risk_table(record: CalibrationRecord, measured: str) -> Block:
    """Return the risk of each band of scores. Bands merged for lack of drives share a row."""
    rows = []
    figures = zip(record["risk"], *record["risk_by_growth"].values(), strict=True)
    labelled = zip(_RISK_BAND_LABELS, figures, strict=True)
    for (band, *classes), joined in groupby(labelled, lambda row: row[1]):
        top, _ = list(joined)[-1]
        bounds = interval([band["low_percent"], band["high_percent"]])
        by_growth = [percent(own["percent"]) if own else "" for own in classes]
        rows.append((top, f"{percent(band['percent'])} ({bounds})", *by_growth))
    within = f"Failed within {record['horizon_days']:g} days,\n{measured}"
    return Table(["Drives with a score of", within, *_GROWTH_LABELS], rows)


def _rate_table(results: dict[str, Figures]) -> list[Block]:
    """Return a table of false alarms and detection, with a column for each evaluation."""
    columns = list(results.values())
    period = format_duration((columns[0]["observed_days"] or 0) * DAY)
    within = f"Detection within {columns[0]['horizon_days']:g} days"
    rows = []
    notes = ["In brackets: exact 95% intervals."]
    if columns[0]["good_drives"]:
        rows += _false_alarm_rows(columns, period)
        notes.append(f"{period.capitalize()} is how long a good drive was watched on average.")
        if any(each["false_alarms_left_early"] or each["false_alarms_recent"] for each in columns):
            notes.append("A warned drive that left early, or warned lately, may yet have failed.")
    else:
        notes.append("There are no good drives, so the FAR is unknown.")
    if columns[0]["failed_drives"]:
        rows += _detection_rows(columns, within)
    else:
        notes.append("There are no failed drives, so detection is unknown.")
    if columns[0]["good_drives"] and columns[0]["failed_drives"]:
        rows.append(_rate_row("Precision", columns, "precision"))
    if no_problem := columns[0]["no_problem_found"]:
        rows += _no_problem_found_rows(columns)
        drives = counted(no_problem["drives"], "drive")
        notes.append(f"No problem was found (NPF) in {drives}, which the other rows count as good.")
    bold_rows = [_far_label(columns[0]["per"], period), within]
    return [Table(["", *results], rows, bold_rows=bold_rows), Paragraph(" ".join(notes), "aside")]


def _false_alarm_rows(columns: list[Figures], period: str) -> list[list[str]]:
    counts = [f"{column['false_alarms']:,} of {column['good_drives']:,}" for column in columns]
    rows = [["False alarms", *counts]]
    for label, key in _KINDS_OF_FALSE_ALARM.items():
        if any(column[key] for column in columns):
            rows.append([label, *(f"{column[key]:,}" for column in columns)])
    shown: list[Per] = [columns[0]["per"], "drive", "year"]
    for per in dict.fromkeys(shown):
        rows.append(_rate_row(_far_label(per, period), columns, f"far_per_{per}"))
    if any(column["over_on_arrival"] for column in columns):
        rows.append(_rate_row("  new alarms alone", columns, "new_alarms_per_year"))
    return rows


def _detection_rows(columns: list[Figures], within: str) -> list[list[str]]:
    counts = [f"{column['detected']:,} of {column['failed_drives']:,}" for column in columns]
    quartiles = [_advance_days(column, "lower_quartile", "upper_quartile") for column in columns]
    return [
        ["Failures detected", *counts],
        _rate_row(within, columns, "detection"),
        _rate_row("  24 hours ahead or more", columns, "day_ahead"),
        _rate_row("  of those with any sign", columns, "detection_with_sign"),
        ["Days in advance, median", *(_advance_days(column, "median") for column in columns)],
        ["  middle half", *quartiles],
    ]


def _no_problem_found_rows(columns: list[Figures]) -> list[list[str]]:
    others = [column["no_problem_found"] for column in columns if column["no_problem_found"]]
    return [
        ["With NPF as failures", *[""] * len(columns)],
        _rate_row("  FAR", others, "far"),
        _rate_row("  detection", others, "detection"),
    ]


def _far_label(per: Per, period: str) -> str:
    return f"FAR per drive in {period}" if per == "drive" else f"FAR {_PER_NAMES[per]}"


def _rate_row(label: str, columns: Sequence[Mapping[str, Any]], name: str) -> list[str]:
    return [label, *(rate(column, name) for column in columns)]


def _advance_days(result: Figures, *quantiles: str) -> str:
    days = result["advance_days"]
    return " to ".join(one_decimal(days[name]) for name in quantiles) if days else "-"


def _model_table(
    models: Sequence[ModelFigures], measured: str, with_own_profile: Collection[str] = ()
) -> list[Block]:
    """Return a row of rates for each model, or nothing if there is only one model."""
    if len(models) < 2:
        return []
    header = ["Model", "Good\ndrives", "False\nalarms", "FAR", "Failed\ndrives", "Detection"]
    rows = [
        (
            _short_model(row["model"]) + ("*" if row["model"] in with_own_profile else ""),
            f"{row['good_drives']:,}",
            f"{row['false_alarms']:,}",
            percent(row["far_percent"]),
            f"{row['failed_drives']:,}",
            percent(row["detection_percent"]),
        )
        for row in models[:_MODELS_SHOWN]
    ]
    notes = [f"By model, {measured}."]
    if with_own_profile:
        notes.append("* It has a profile of its own.")
    if len(models) > _MODELS_SHOWN:
        notes.append(f"--json has {counted(len(models) - _MODELS_SHOWN, 'rarer model')} as well.")
    return [Table(header, rows), Paragraph(" ".join(notes), "aside")]


def _short_model(model: str) -> str:
    """Cut a long model name at the front, which only names the vendor."""
    if len(model) > _NAME_LENGTH_MAX:
        return "..." + model[3 - _NAME_LENGTH_MAX :]
    return model or "(unnamed)"
