import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ranksum
from ranksum.core import ranks

PACKAGE = Path(ranksum.__file__).parent


def test_every_public_name_exists_and_is_documented():
    manual = (PACKAGE.parent / "docs" / "python.md").read_text()
    for name in ranksum.__all__:
        assert getattr(ranksum, name).__doc__
        assert f"`{name}" in manual


def test_the_examples_in_docstrings():
    failed, attempted = doctest.testmod(ranks)
    assert (failed, attempted) == (0, 2)


def test_help_loads_no_heavy_library():
    program = "import sys, ranksum.cli.main; print({'numpy', 'polars', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


@pytest.mark.parametrize("name", [name for name in ranksum.__all__ if name != "InputError"])
def test_a_public_docstring_explains_every_argument(name):
    public = getattr(ranksum, name)
    for argument in inspect.signature(public).parameters:
        assert re.search(rf"`{argument}`|^ +\**{argument}:", public.__doc__, re.M), argument
