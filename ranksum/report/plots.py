"""The parts that all Matplotlib plots share: colours, style, tick labels, and drawing as SVG."""

import io
import warnings
from typing import TYPE_CHECKING, Any

from ranksum.report.blocks import Plot

if TYPE_CHECKING:
    from matplotlib.axis import Axis

# These are Okabe and Ito's colours, which stay distinct under colour blindness.
GOOD = "#0072b2"
FAILED = "#d55e00"
COLOURS = (GOOD, FAILED, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c")
_PLOT_STYLE: dict[Any, Any] = {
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
    """Draw a plot as SVG. Matplotlib loads only here, since some pages do without it."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_PLOT_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        inches = (6, 5) if plot.wide else (4.8, 3.4)
        figure = Figure(figsize=inches, layout="constrained")
        plot.draw(figure.subplots())
        image = io.BytesIO()
        figure.savefig(image, format="svg", metadata=_NO_METADATA)
    return image.getvalue()


def plain_ticks(axis: "Axis", unit: str = "") -> None:
    """Label a logarithmic axis with plain numbers instead of powers of ten."""

    def label(value: float, _position: float) -> str:
        if value >= 1000:
            return f"{value:,.0f}{unit}"
        return f"{value:g}{unit}"

    axis.set_major_formatter(label)
    axis.set_minor_formatter("")
