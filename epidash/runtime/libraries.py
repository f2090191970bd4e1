"""The parts of SciPy that the first chart does without.

Modules write `scipy.optimize.brentq` in full, as SciPy then imports that part at its first use.
"""

import threading
from functools import cache
from importlib import import_module

_PARTS = ("integrate", "ndimage", "optimize", "signal", "special", "stats")
_one_at_a_time = threading.Lock()  # the parts import one another


@cache
def import_libraries() -> None:
    """Import them all now, which takes about a second."""
    with _one_at_a_time:
        for name in _PARTS:
            import_module(f"scipy.{name}")
