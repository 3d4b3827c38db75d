"""Blocks as one HTML page that needs no other file, no script and no network."""

import base64
import io
import warnings
from collections.abc import Sequence
from importlib.resources import files
from itertools import groupby
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

import ranksum
from ranksum.errors import printable
from ranksum.output import write_text
from ranksum.report.document import Block, Plot

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.parse_math": False,  # a user's $ is a dollar sign
    "svg.hashsalt": "ranksum",  # so that equal plots are equal bytes
}


def svg(plot: Plot) -> bytes:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        figure = Figure(figsize=(6, 5) if plot.wide else (4.8, 3.4), layout="constrained")
        plot.draw(figure.subplots())
        image = io.BytesIO()
        figure.savefig(
            image, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    return image.getvalue()


def write_page(path: str, title: str, blocks: Sequence[Block], command: str) -> None:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, finalize=printable
    )
    environment.filters["image"] = lambda plot: base64.b64encode(svg(plot)).decode()
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    runs = [(kind.__name__, list(run)) for kind, run in groupby(blocks, type)]
    version = ranksum.__version__
    write_text(path, template.render(title=title, runs=runs, command=command, version=version))
