"""The array type that the core passes around."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
