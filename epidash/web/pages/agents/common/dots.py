"""How people look in the square, for the browser to draw."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    """A kind of dot. Later ones are drawn on top, and one without a label stays out of the legend.

    Size and hollowness tell the kinds apart without their colours.
    """

    label: str
    colour: str
    size: float = 1
    hollow: bool = False
    infects: bool = False
