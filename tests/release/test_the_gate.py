"""The comparisons catch each kind of break, and let each kind of addition through."""

import click
import pytest

from tests.release import api, flags, keys, outputs

pytestmark = pytest.mark.slow


def command_with(*decorators):
    def function(**_):
        pass

    for decorator in reversed(decorators):
        function = decorator(function)
    return flags.describe(click.command()(function))


def option(*names, **settings):
    return click.option(*(names or ["--x"]), **settings)


@pytest.mark.parametrize(
    ("was", "now", "complaint"),
    [
        (option(), option("--y"), "--x is gone"),
        (option("-x", "--x"), option(), "-x is gone"),
        (option(), option(required=True), "--x is now required"),
        (option(), option(is_flag=True), "--x was"),
        (option(is_flag=True), option(), "--x was"),
        (option(multiple=True), option(), "--x was"),
        (option(default=5), option(default=6), "--x was"),
        (option(default=0), option(type=int), "--x was"),
        (option(type=float), option(type=int), "--x was"),
        (option(), option(type=click.Choice(["a"])), "--x was"),
        (option(type=click.Choice(["a", "b"])), option(type=click.Choice(["a"])), "--x was"),
        (option(type=click.IntRange(0, 9)), option(type=click.IntRange(1, 9)), "--x was"),
        (option(type=click.IntRange(0, 9)), option(type=click.IntRange(0, 8)), "--x was"),
        (click.argument("a", nargs=-1), click.argument("a", required=False), "argument 1 was"),
    ],
)
def test_a_broken_flag(was, now, complaint):
    (sentence,) = flags.breaks(command_with(was), command_with(now))
    assert complaint in sentence


@pytest.mark.parametrize(
    ("was", "now"),
    [
        (option(), option("-x", "--x", "renamed_inside")),
        (option(), option(multiple=True)),
        (option(required=True), option(default="a")),
        (option(type=int), option(type=float)),
        (option(type=click.Choice(["a"])), option(type=click.Choice(["b", "a"]))),
        (option(type=click.Choice(["a"])), option()),
        (click.argument("a", nargs=-1, required=True), click.argument("b", nargs=-1)),
    ],
)
def test_a_widened_flag_beside_a_new_one(was, now):
    assert list(flags.breaks(command_with(was), command_with(now, option("--new")))) == []


def test_a_lost_command_and_a_new_demand():
    assert list(flags.breaks(command_with(), {})) == ["ranksum is gone"]
    demanding = command_with(click.argument("a"))
    assert list(flags.breaks(command_with(), demanding)) == ["ranksum: argument 1 is now required"]


@pytest.mark.parametrize(
    ("was", "now", "expected"),
    [
        ({"a": [{"b": 1}]}, {"a": [{"c": 1}]}, [".a[].b is gone"]),
        ({"a": None}, {}, [".a is gone"]),
        ({"a": 1}, {"a": "1"}, [".a was integer, and is string"]),
        ({"a": 1}, {"a": 1.0}, [".a was integer, and is number"]),
        ({"a": True}, {"a": 1}, [".a was boolean, and is integer"]),
        ([1, None], [None], ["[] was integer or null, and is null"]),
        ([1], [1, None], ["[] was integer, and is integer or null"]),
        ({"a": 1}, {"a": 2, "b": 3}, []),
        ({"a": 0.5}, {"a": 1}, []),
        ({"a": None}, {"a": "known"}, []),
        ({"good_percentiles": {"a": 1}}, {"good_percentiles": {"b": 1}}, []),
    ],
)
def test_json_keys(was, now, expected):
    assert list(keys.breaks(keys.describe([was]), keys.describe([now]))) == expected


GAUGE = {"type": "gauge", "labels": ["serial"]}
OUTPUTS = {
    "statuses": {"check a": 1},
    "json": {"check": {".a": ["string"]}},
    "metrics": {"m": GAUGE},
    "perf_data": ["ok"],
}


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"statuses": {"check a": 0}}, "the exit status was 1, and is 0"),
        ({"json": {}}, "check --json: .a is gone"),
        ({"metrics": {"n": GAUGE}}, "the metric m is gone"),
        ({"metrics": {"m": GAUGE | {"labels": ["drive"]}}}, "the metric m was"),
        ({"metrics": {"m": GAUGE | {"type": "counter"}}}, "the metric m was"),
        ({"perf_data": ["fine"]}, "the perf data ok is gone"),
    ],
)
def test_a_broken_output(change, complaint):
    (sentence,) = outputs.breaks(OUTPUTS, OUTPUTS | change)
    assert complaint in sentence


def test_more_outputs():
    more = {"metrics": {"m": GAUGE, "n": GAUGE}, "perf_data": ["ok", "watch"]}
    assert list(outputs.breaks(OUTPUTS, OUTPUTS | more)) == []


def api_of(function, **types):
    return {"signatures": {"f": api.signature(function)}, "types": types}


@pytest.mark.parametrize(
    ("now", "complaint"),
    [
        (lambda a, b=1: 0, "c is gone"),
        (lambda a, b=2, *, c=None: 0, "b was"),
        (lambda a, b, *, c=None: 0, "b was"),
        (lambda a, *, b=1, c=None: 0, "b was"),
        (lambda a, /, b=1, *, c=None: 0, "a was"),
        (lambda a, new=0, b=1, *, c=None: 0, "b was"),
        (lambda a, b=1, *, c=None, new: 0, "new is new and has no default"),
    ],
)
def test_a_broken_signature(now, complaint):
    (sentence,) = api.breaks(api_of(lambda a, b=1, *, c=None: 0), api_of(now))
    assert complaint in sentence


def test_a_widened_signature():
    was = api_of(lambda a, b=1, *, c=None: 0)
    now = api_of(lambda a=0, b=1.0, c=None, *, new=0: 0, more="int")
    assert list(api.breaks(was, now)) == []


def test_lost_and_changed_members():
    was = api_of(len, limit="int", result="dict")
    now = {"signatures": {}, "types": {"result": "Result"}}
    expected = ["limit is gone", "result was dict, and is Result", "f is gone"]
    assert list(api.breaks(was, now)) == expected
