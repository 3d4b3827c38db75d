"""The reports of `calibrate` and `evaluate`."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import Any, Literal

from ranksum.choices import Basis, LimitSource
from ranksum.durations import DAY, format_duration
from ranksum.errors import counted, listed
from ranksum.evaluation.evaluate import SetEvaluation
from ranksum.evaluation.rates import ModelFigures
from ranksum.fleet.summary import FleetSummary
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.limit_in_counts import describe_limit
from ranksum.profiles.profile import Profile
from ranksum.profiles.record import CalibrationRecord, Figures, basis_of
from ranksum.report.blocks import Block, Facts, Paragraph, Table, labelled
from ranksum.report.fleet import data_rows
from ranksum.report.numbers import interval, narrow_rate, one_decimal, percent, rate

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
_PER_NAMES: dict[Basis, str] = {
    "new_alarms": "new alarms a year",
    "drive": "per drive",
    "year": "per drive-year",
    "window": "per window",
}
_Count = Literal["over_on_arrival", "false_alarms_left_early", "false_alarms_recent"]
_KINDS_OF_FALSE_ALARM: dict[str, _Count] = {
    "  backlog, over from the start": "over_on_arrival",
    "  left the fleet early": "false_alarms_left_early",
    "  began in the last horizon": "false_alarms_recent",
}
_MODELS_SHOWN = 40
_NAME_LENGTH_MAX = 20
_NO_RISK = Paragraph(
    "It records no risks, which take 10 failures, and good drives that were watched for two weeks "
    "and half the horizon. `check` borrows those of the built-in profile.",
    "aside",
)


def calibration(
    profile: Profile,
    models: Sequence[ModelFigures],
    by_target: Mapping[float, Figures],
    *,
    details: bool,
) -> list[Block]:
    """Return the report of `calibrate`. Without `details`, it fits on a screen for one model."""
    record = profile.calibration
    basis = basis_of(record)
    measured = _how_measured(record["folds"])
    columns = {"In sample": record["in_sample"]}
    if record["cross_validated"]:
        columns["Cross-validated"] = record["cross_validated"]
    blocks = [Facts(_detector_rows(profile, details)), *_rate_table(columns, basis, details)]
    if len(by_target) > 1:
        blocks.append(_tradeoff_table(by_target))
    if record["limit_from"] != "data":
        blocks.append(_other_limits_table(record))
    if details:
        blocks += _model_table(models, basis, measured)
        if record["channel_curve"]:
            blocks.append(_channel_count_table(record))
        blocks.append(_risk_table(record, measured) if record["risk"] else _NO_RISK)
    return blocks


def calibration_by_model(
    profiles: ProfileSet,
    summary: FleetSummary,
    whole: Figures,
    models: Sequence[ModelFigures],
    *,
    details: bool,
) -> list[Block]:
    record = profiles.others.calibration
    rows = [
        *data_rows(summary),
        ("Profiles", _profile_count(profiles)),
        ("", f"each for a FAR of {_describe_target(record)}"),
    ]
    if details:
        rows += _limit_rows(profiles)
    measured = _how_measured(record["folds"])
    return [
        Facts(rows),
        *_rate_table({measured.capitalize(): whole}, basis_of(record), details),
        *_model_table(models, basis_of(record), measured, profiles.by_model),
    ]


def evaluation(profiles: ProfileSet, summary: FleetSummary, result: SetEvaluation) -> list[Block]:
    rows = data_rows(summary)
    if profiles.by_model:
        rows.append(("Profiles", _profile_count(profiles)))
    rows += _limit_rows(profiles)
    record = profiles.others.calibration
    if "target_far_percent" in record:
        line = f"calibrated for a FAR of {_describe_target(record)}"
        if "data" in record and record["data"].get("simulated"):
            line += " on SIMULATED drives"
        rows.append(("", line))
    title = "On the drives that\nset the limit" if result.on_own_drives else "On these drives"
    measured = title.lower().replace("\n", " ")
    with_own = [m for m in summary["models"] if profiles.for_model(m) is not profiles.others]
    return [
        Facts(rows),
        *_rate_table({title: result.whole.to_dict()}, basis_of(record), details=True),
        *_model_table(result.by_model, basis_of(record), measured, with_own),
    ]


def _describe_target(record: CalibrationRecord) -> str:
    return f"{record['target_far_percent']:g}% {_PER_NAMES[basis_of(record)]}"


def _how_measured(folds: int) -> str:
    return "cross-validated" if folds else "on the drives that set the limit"


def _profile_count(profiles: ProfileSet) -> str:
    count = len(profiles.by_model)
    own = "its own" if count == 1 else "one each"
    return f"{counted(count, 'model')} with {own}, and one for any other"


def _limit_rows(profiles: ProfileSet) -> list[tuple[str, str]]:
    others = describe_limit(profiles.others, profiles.others.interval)
    lines = [
        f"{model}: {describe_limit(profile, profile.interval)}"
        for model, profile in profiles.by_model.items()
    ]
    return labelled("Limit", [*lines, f"any other: {others}" if lines else others])


def _detector_rows(profile: Profile, details: bool) -> list[tuple[str, str]]:
    record = profile.calibration
    detector = f"{record['method']} rank sum"
    if record["reference"] != "rarity":
        detector += f", {record['reference']} reference"
    lines = [f"{detector}, for a FAR of {_describe_target(record)}"]
    if details:
        lines += [*_channel_lines(profile), _limit_text(profile)]
    rows = [
        *data_rows(record["data"]),
        *labelled("Detector", lines),
        *_limit_rows(ProfileSet(profile)),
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


def _tradeoff_table(by_target: Mapping[float, Figures]) -> Block:
    """Return a table of the good drives swapped and the failures caught at each target.

    The swaps are per year only if the drives were watched long enough for a yearly rate.
    """
    targets = list(by_target.values())
    columns = {"--far": [f"{far:g}" for far in by_target]}
    swaps = "Good drives swapped per 1,000"
    if any(each["new_alarms_per_year_percent"] is None for each in targets):
        columns[swaps] = [f"{10 * (each['far_per_drive_percent'] or 0):,.1f}" for each in targets]
    else:
        yearly = [10 * (each["new_alarms_per_year_percent"] or 0) for each in targets]
        columns[f"{swaps} a year"] = [f"{each:,.1f}" for each in yearly]
        backlogs = [1000 * each["over_on_arrival"] / each["good_drives"] for each in targets]
        if any(backlogs):
            columns["And at once"] = [f"{each:,.1f}" for each in backlogs]
    if targets[0]["day_ahead_percent"] is not None:
        caught = [percent(each["day_ahead_percent"]) for each in targets]
        columns["Caught a day ahead"] = caught
    elif targets[0]["detection_percent"] is not None:
        columns["Failures caught"] = [percent(each["detection_percent"]) for each in targets]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def _other_limits_table(record: CalibrationRecord) -> Block:
    real_far = f"Real FAR\n{_PER_NAMES[basis_of(record)]}"
    header = ["Other limits for this target", "Half-ranks", real_far, "Detection"]
    rows = [
        (
            _LIMIT_SOURCES[row["limit_from"]],
            f"{row['limit']:,}" if isinstance(row["limit"], int) else "one each",
            rate(row, "far"),
            percent(row["detection_percent"]),
        )
        for row in record["other_limits"]
    ]
    return Table(header, rows)


def _channel_count_table(record: CalibrationRecord) -> Block:
    header = [
        "--max-channels",
        "RAM,\nbytes",
        "References,\nbytes",
        f"FAR\n{_PER_NAMES[basis_of(record)]}",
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
        for row in record["channel_curve"]
    ]
    return Table(header, rows)


def _risk_table(record: CalibrationRecord, measured: str) -> Block:
    """Return the risk of each band of scores. Bands merged for lack of drives share a row."""
    rows = []
    figures = zip(record["risk"], *record["risk_by_growth"].values(), strict=True)
    bands = zip(_RISK_BAND_LABELS, figures, strict=True)
    for (band, *classes), joined in groupby(bands, lambda row: row[1]):
        top, _ = list(joined)[-1]
        bounds = interval([band["low_percent"], band["high_percent"]])
        by_growth = [percent(own["percent"]) if own else "" for own in classes]
        rows.append((top, f"{percent(band['percent'])} ({bounds})", *by_growth))
    within = f"Failed within {record['horizon_days']:g} days,\n{measured}"
    return Table(["Drives with a score of", within, *_GROWTH_LABELS], rows)


def _rate_table(results: dict[str, Figures], basis: Basis, details: bool) -> list[Block]:
    """Return a table of false alarms and detection, with a column for each evaluation."""
    columns = list(results.values())
    first = columns[0]
    period = format_duration((first["observed_days"] or 0) * DAY)
    within = f"Detection within {first['horizon_days']:g} days"
    rows = []
    if first["good_drives"]:
        rows += _false_alarm_rows(columns, basis, period, details)
    if first["failed_drives"] and details:
        rows += _detection_rows(columns, within)
    elif first["failed_drives"]:
        rows.append(_rate_row(within, columns, "detection"))
    if details and first["good_drives"] and first["failed_drives"]:
        rows.append(_rate_row("Precision", columns, "precision"))
    if first["no_problem_found"]:
        rows += _no_problem_found_rows(columns, basis, period)
    supported = [row for row in rows if set(row[1:]) != {"-"}]
    bold_rows = [_far_label(basis, period), within]
    table = Table(["(95% intervals)", *results], supported, bold_rows=bold_rows)
    notes = _rate_notes(columns, period, details)
    return [table, Paragraph(" ".join(notes), "aside")] if notes else [table]


def _rate_notes(columns: list[Figures], period: str, details: bool) -> list[str]:
    first = columns[0]
    notes = []
    if not first["good_drives"]:
        notes.append("There are no good drives, so the FAR is unknown.")
    elif first["far_per_year_percent"] is None:
        notes.append(
            f"Good drives were watched for only {period}, which supports no yearly rate and no "
            "risk. More of them will pass the limit as time goes on."
        )
    elif details:
        notes.append(f"{period.capitalize()} is how long a good drive was watched on average.")
        if any(each["false_alarms_left_early"] or each["false_alarms_recent"] for each in columns):
            notes.append("A warned drive that left early, or warned lately, may yet have failed.")
    if not first["failed_drives"]:
        notes.append("There are no failed drives, so detection is unknown.")
    elif first["day_ahead_percent"] is None:
        notes.append(
            "Most failed drives have only their last reading, which flatters detection and shows "
            "no time in advance."
        )
    if no_problem := first["no_problem_found"]:
        drives = counted(no_problem["drives"], "drive")
        notes.append(f"No problem was found (NPF) in {drives}, which the other rows count as good.")
    return notes


def _false_alarm_rows(
    columns: list[Figures], basis: Basis, period: str, details: bool
) -> list[list[str]]:
    is_yearly = columns[0]["far_per_year_percent"] is not None
    counts = [f"{column['false_alarms']:,} of {column['good_drives']:,}" for column in columns]
    rows = [["False alarms", *counts]]
    for label, key in _KINDS_OF_FALSE_ALARM.items():
        is_backlog = key == "over_on_arrival" and basis == "new_alarms"
        if is_backlog or (details and is_yearly and any(column[key] for column in columns)):
            rows.append([label, *(f"{column[key]:,}" for column in columns)])
    shown: list[Basis] = [basis]
    if basis != "new_alarms":
        shown += ["drive", "year"]
    if details and any(column["over_on_arrival"] for column in columns):
        shown.append("new_alarms")
    for each in dict.fromkeys(shown):
        rows.append(_rate_row(_far_label(each, period), columns, _rate_key(each)))
    if details or not is_yearly:
        rows.append(_rate_row("Good drives over it now", columns, "over_limit_now"))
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


def _no_problem_found_rows(columns: list[Figures], basis: Basis, period: str) -> list[list[str]]:
    others = [column["no_problem_found"] for column in columns if column["no_problem_found"]]
    return [
        ["With NPF as failures", *[""] * len(columns)],
        _rate_row(f"  {_far_label(basis, period)}", others, "far"),
        _rate_row("  detection", others, "detection"),
    ]


def _far_label(basis: Basis, period: str) -> str:
    if basis == "new_alarms":
        return "New alarms per drive-year"
    return f"FAR per drive in {period}" if basis == "drive" else f"FAR {_PER_NAMES[basis]}"


def _rate_key(basis: Basis) -> str:
    return "new_alarms_per_year" if basis == "new_alarms" else f"far_per_{basis}"


def _rate_row(label: str, columns: Sequence[Mapping[str, Any]], name: str) -> list[str]:
    return [label, *(rate(column, name) for column in columns)]


def _advance_days(result: Figures, *quantiles: str) -> str:
    days = result["advance_days"]
    return " to ".join(one_decimal(days[name]) for name in quantiles) if days else "-"


def _model_table(
    models: Sequence[ModelFigures],
    basis: Basis,
    measured: str,
    with_own_profile: Collection[str] = (),
) -> list[Block]:
    """Return a row of rates for each model, or nothing if there is only one model."""
    if len(models) < 2:
        return []
    # The drives may have been watched too briefly for a yearly rate.
    shown = basis if models[0]["far_percent"] is not None else "drive"
    far = f"FAR, %\n{_PER_NAMES[shown]}"
    header = ["Model", "False alarms", far, "Failed\ndrives", "Detection,\n%"]
    rows = [
        (
            _short_model(row["model"]) + ("*" if row["model"] in with_own_profile else ""),
            f"{row['false_alarms']:,}/{row['good_drives']:,}",
            narrow_rate(row, _rate_key(shown)),
            f"{row['failed_drives']:,}",
            narrow_rate(row, "detection"),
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
