"""The commands, with their flags and arguments."""

from math import inf

import click

from ranksum.cli.main import cli

ANY_TEXT = "any text"
# Which of these a flag accepts tells what kind of value it takes, whatever class parses it.
PROBES = ("5", "5.5", "5.5%")


def describe(command=cli, name="ranksum", parent=None):
    """Each command's flags by their spellings, and its arguments by their places."""
    context = click.Context(command, parent, **command.context_settings)
    parameters = {}
    arguments = 0
    for parameter in command.get_params(context):
        if isinstance(parameter, click.Argument):
            arguments += 1
            spellings = [f"argument {arguments}"]
        else:
            spellings = sorted(parameter.opts + parameter.secondary_opts)
        for spelling in spellings:
            parameters[spelling] = _parameter(parameter, context)
    commands = {name: parameters}
    if isinstance(command, click.Group):
        for word in command.list_commands(context):
            commands |= describe(command.get_command(context, word), f"{name} {word}", context)
    return commands


def _parameter(parameter, context):
    info = parameter.to_info_dict()
    facts = {"values": 0 if info.get("is_flag") else parameter.nargs}
    if parameter.nargs == -1:
        facts["values"] = 1
    if parameter.multiple or parameter.nargs == -1:
        facts["repeats"] = True
    if parameter.required:
        facts["required"] = True
    if facts["values"]:
        facts["accepts"] = _accepted(parameter, context)
    default = info["default"]
    if default is not False and default not in (None, ()):
        facts["default"] = default
    for bound in ("min", "max"):
        if info["type"].get(bound) is not None:
            facts[bound] = info["type"][bound]
    return facts


def _accepted(parameter, context):
    accepted = []
    for text in (ANY_TEXT, *getattr(parameter.type, "choices", PROBES)):
        try:
            parameter.type.convert(text, parameter, context)
        except click.BadParameter:
            continue
        if text == ANY_TEXT:
            return [ANY_TEXT]
        accepted.append(text)
    return accepted


def breaks(released, today):
    """A sentence for each way in which a released command line may no longer work."""
    for command, parameters in released.items():
        if command not in today:
            yield f"{command} is gone"
            continue
        for name, was in parameters.items():
            if name not in today[command]:
                yield f"{command}: {name} is gone"
            elif not _still_serves(was, today[command][name]):
                yield f"{command}: {name} was {was}, and is {today[command][name]}"
        for name, now in today[command].items():
            if now.get("required") and not parameters.get(name, {}).get("required"):
                yield f"{command}: {name} is now required"


def _still_serves(was, now):
    accepted = set(now.get("accepts", ()))
    return all(
        [
            now["values"] == was["values"],
            now.get("default") == was.get("default") or was.get("required"),
            now.get("repeats") or not was.get("repeats"),
            ANY_TEXT in accepted or accepted >= set(was.get("accepts", ())),
            # Where no bound is on record, the release refused bad values after parsing them.
            now.get("min", -inf) <= was.get("min", inf),
            now.get("max", inf) >= was.get("max", -inf),
        ]
    )
