"""How people look in the square, and how their numbers reach `assets/square.js`."""

import base64
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike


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


def packed(values: ArrayLike, kind: DTypeLike) -> str:
    """An array as the text of its bytes."""
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()
