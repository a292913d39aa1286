"""Robust losses ρ(residual), scaled to be half its square near zero.

Each is concave in the squared residual, so the tangent there majorizes it: least squares with the
weights ρ′(r)/r (Heiser 1988).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Array

DISCOUNTED = 0.5  # a pair with a lower robust weight counts as an outlier


class Loss(NamedTuple):
    """Its functions take |residual| / threshold."""

    efficient: float  # the threshold, in standard deviations, that loses 5% on normal errors
    values: Callable[[Array], Array]  # ρ / threshold²
    weights: Callable[[Array], Array]


def _huber(sizes: Array) -> Array:
    inside = np.minimum(sizes, 1)
    return inside * (sizes - inside / 2)


def _tukey(sizes: Array) -> Array:
    squares = np.minimum(sizes * sizes, 1)
    return squares * (3 + squares * (squares - 3)) / 6


HUBER = Loss(1.345, _huber, lambda sizes: 1 / np.maximum(sizes, 1))
TUKEY = Loss(4.685, _tukey, lambda sizes: (1 - np.minimum(sizes * sizes, 1)) ** 2)
LOSSES = {"huber": HUBER, "tukey": TUKEY}
