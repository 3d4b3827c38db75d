"""The public Python names, and the members that docs/python.md lists."""

import inspect
from inspect import Parameter

import numpy as np

import ranksum

MEMBERS = {
    "fleet": "serials models failed time values starts attributes interval select",
    "profile": "channels limit interval attributes calibration load save",
    "channel": "attribute reference transform window weight ignore_zeros limit",
    "monitor": "update warning clear statistic contributions save load sequence "
    "save_changes resume",
    "evaluation": "to_dict drives",  # and an attribute for each of its keys
    "comparison": "methods skipped to_dict",
}
# `study_soft_errors` takes these as **keywords, so its signature does not show them.
LOG_KEYWORDS = {
    "drive_column": "serial_number",
    "time_column": "seconds",
    "time_unit": "1s",
    "date_order": "ymd",
    "decimal": "point",
    "encoding": "utf-8",
}
BY_PLACE = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
KINDS = (bool, int, float, str, bytes, tuple, list, dict)


def describe(folder):
    """The signature of everything that is called, and the type of everything that is read."""
    signatures = {}
    types = {}
    for name in ranksum.__all__:
        value = getattr(ranksum, name)
        if inspect.isclass(value) and issubclass(value, Exception):
            types[name] = "ValueError" if issubclass(value, ValueError) else "Exception"
        elif callable(value):
            signatures[name] = signature(value)
        else:
            types[name] = _type_of(value)
    objects = _objects(folder)
    for owner, value in objects.items():
        names = MEMBERS[owner].split()
        if owner == "evaluation":
            names += value.to_dict()
        for name in names:
            if not hasattr(value, name):
                continue  # for `breaks` to report
            member = getattr(value, name)
            if callable(member):
                signatures[f"{owner}.{name}"] = signature(member)
            else:
                types[f"{owner}.{name}"] = _type_of(member)
    for call, result in _results(objects, folder).items():
        types[call] = _type_of(result)
        if isinstance(result, dict):
            types |= {f"{call}[{key!r}]": _type_of(item) for key, item in result.items()}
    return {"signatures": signatures, "types": types}


def _objects(folder):
    fleet = ranksum.read_fleet(folder / "other.csv")
    profile = ranksum.calibrate(fleet, far=5, folds=2)
    return {
        "fleet": fleet,
        "profile": profile,
        "channel": profile.channels[0],
        "monitor": ranksum.Monitor(profile),
        "evaluation": ranksum.evaluate(profile, fleet),
        "comparison": ranksum.compare(fleet, far=5, methods="multivariate", folds=2),
    }


def _results(objects, folder):
    fleet = objects["fleet"]
    monitor = objects["monitor"]
    small = ranksum.read_fleet(folder / "other.csv", attributes=["smart_5_raw"])
    return {
        "rank_sum()": ranksum.rank_sum([1], [2]),
        "scan()": ranksum.scan([1], [2]),
        "fleet.values()": fleet.values("smart_5_raw"),
        "monitor.update()": monitor.update(dict.fromkeys(objects["profile"].attributes, 0)),
        "monitor.save()": monitor.save(),
        "monitor.save_changes()": monitor.save_changes(),
        "monitor.resume()": monitor.resume(None, None),
        "score()": ranksum.score(objects["profile"], fleet),
        "check()": ranksum.check(fleet),
        "profile.calibration": objects["profile"].calibration,
        "evaluation.to_dict()": objects["evaluation"].to_dict(),
        "comparison.to_dict()": objects["comparison"].to_dict(),
        "comparison.methods[0]": objects["comparison"].methods[0],
        "study_attributes()": ranksum.study_attributes(small),
        "study_health()": ranksum.study_health(small),
        "study_replacement()": ranksum.study_replacement(small, splits=1),
        "study_reliability()": ranksum.study_reliability(detection=80, lead_hours=300),
        "study_soft_errors()": ranksum.study_soft_errors(folder / "errors.csv", **LOG_KEYWORDS),
    }


def _type_of(value):
    if isinstance(value, np.ndarray):
        return f"array of {value.dtype}"
    for kind in KINDS:
        if isinstance(value, kind):
            return kind.__name__
    return type(value).__name__


def signature(function):
    """How each parameter may be passed. One with no default is required."""
    parameters = {}
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind == Parameter.VAR_POSITIONAL:
            parameters["*"] = {"place": place, "default": "()"}
        elif parameter.kind != Parameter.VAR_KEYWORD:
            facts = {"keyword": parameter.kind != Parameter.POSITIONAL_ONLY}
            if parameter.kind in BY_PLACE:
                facts["place"] = place
            if parameter.default is not Parameter.empty:
                facts["default"] = _written(parameter.default)
            parameters[parameter.name] = facts
    return parameters


def _written(default):
    """As JSON, so that 30 and 30.0 are the same default."""
    if default is None or isinstance(default, int | float | str):
        return default
    return repr(default)


def breaks(released, today):
    for name, was in released["types"].items():
        now = today["types"].get(name)
        if now is None:
            yield f"{name} is gone"
        elif was not in (now, "NoneType"):
            yield f"{name} was {was}, and is {now}"
    for name, was in released["signatures"].items():
        if name in today["signatures"]:
            yield from _signature_breaks(name, was, today["signatures"][name])
        else:
            yield f"{name} is gone"


def _signature_breaks(function, released, today):
    for name, was in released.items():
        if name not in today:
            yield f"{function}: {name} is gone"
        elif not was.items() <= today[name].items():
            yield f"{function}: {name} was {was}, and is {today[name]}"
    for name, now in today.items():
        if name not in released and "default" not in now:
            yield f"{function}: {name} is new and has no default"
