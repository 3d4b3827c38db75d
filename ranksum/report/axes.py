"""What the plots share: colours, and scales with plain numbers on them."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axis import Axis

# Okabe and Ito's, which stay distinct under colour blindness.
GOOD = "#0072b2"
FAILED = "#d55e00"
COLOURS = (GOOD, FAILED, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c")


def plain_ticks(axis: "Axis", unit: str = "") -> None:
    """For a logarithmic axis, whose own labels would be powers of ten."""

    def label(value: float, _position: float) -> str:
        if value >= 1000:
            return f"{value:,.0f}{unit}"
        return f"{value:g}{unit}"

    axis.set_major_formatter(label)
    axis.set_minor_formatter("")
