"""The array types that the core passes around."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Whole = NDArray[np.int32]
Flags = NDArray[np.bool_]
