"""Blocks as one HTML page that needs no other file, no script and no network."""

import base64
import io
import warnings
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ranksum.output import write_text
from ranksum.report.document import Block, Plot
from ranksum.report.template import render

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
_NO_METADATA = {"Date": None, "Creator": None, "Format": None, "Type": None}


def svg(plot: Plot) -> bytes:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        inches = (6, 5) if plot.wide else (4.8, 3.4)
        figure = Figure(figsize=inches, layout="constrained")
        plot.draw(figure.subplots())
        image = io.BytesIO()
        figure.savefig(image, format="svg", metadata=_NO_METADATA)
    return image.getvalue()


def write_page(path: str, title: str, blocks: Sequence[Block], command: str) -> None:
    # Blocks of one kind stay together, so that plots can share a row.
    runs = [(kind.__name__, list(run)) for kind, run in groupby(blocks, type)]
    page = render("page.html", title=title, runs=runs, command=command, image=_in_base64)
    write_text(path, page)


def _in_base64(plot: Plot) -> str:
    return base64.b64encode(svg(plot)).decode()
