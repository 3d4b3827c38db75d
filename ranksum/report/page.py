"""Render blocks as one HTML page that needs no other file, no script and no network."""

import base64
from collections.abc import Sequence
from itertools import groupby

import jinja2

import ranksum
from ranksum.errors import printable
from ranksum.report.blocks import Block, Plot
from ranksum.report.plots import svg


def render_page(title: str, blocks: Sequence[Block], command: str, status: str = "") -> str:
    """Return the HTML. `command` goes in the footer, and `status`, in colour, after the title."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ranksum", "report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_without_control_codes,
    )
    # Neighbours of one type are grouped, so that plots and tiles share a row, and bullets a list.
    groups = [(kind.__name__, list(group)) for kind, group in groupby(blocks, type)]
    return environment.get_template("page.html").render(
        title=title,
        status=status,
        groups=groups,
        command=command,
        version=ranksum.__version__,
        base64_svg=_base64_svg,
    )


def _without_control_codes(value: object) -> object:
    """Escape the control codes in a template's value. A macro's HTML is already escaped."""
    return value if hasattr(value, "__html__") else printable(value)


def _base64_svg(plot: Plot) -> str:
    return base64.b64encode(svg(plot)).decode()
