"""Weighted quantiles of any number of paths, in fixed memory."""

import threading
from collections.abc import Sequence

import numpy as np

from solvers.compiled import Array, kernel
from solvers.grids import WealthGrid, locate, wealth_grid

# Bins are under 0.8% of (value + 1/8) wide, which bounds the error of a quantile.
_BINS = wealth_grid(128, 2.0**22)
# Weights are whole numbers, so their sums are exact in any order, and so on any threads.
_WEIGHT_UNIT = 2.0**16
_WEIGHT, _LOWEST, _HIGHEST = range(3)


@kernel
def _count(grid: WealthGrid, values: Array, weights: Array, bins: Array) -> None:
    for row in range(values.shape[0]):
        for path in range(weights.size):
            value = values[row, path]
            index = locate(grid, value)[0] + 1 if value > 0.0 else 0
            if bins[row, index, _WEIGHT] == 0.0 or value < bins[row, index, _LOWEST]:
                bins[row, index, _LOWEST] = value
            bins[row, index, _HIGHEST] = max(bins[row, index, _HIGHEST], value)
            bins[row, index, _WEIGHT] += weights[path]


class Histogram:
    """The distributions of several amounts that are at least 0 and typically near 1."""

    def __init__(self, amounts: int) -> None:
        self._bins = np.zeros((amounts, _BINS.points.size, 3))
        self._lock = threading.Lock()

    def add(self, values: Array, weights: Array) -> None:
        """Count `values` (amount, path), with weights near 1. Threads may call this at once."""
        whole = np.ceil(np.maximum(weights * _WEIGHT_UNIT, 1.0))
        with self._lock:
            _count(_BINS, values, whole, self._bins)

    def quantiles(self, levels: Sequence[float]) -> Array:
        """Quantiles by (level, amount), linear between the extremes seen in each bin."""
        result = np.empty((len(levels), len(self._bins)))
        for amount, bins in enumerate(self._bins):
            cumulative = np.cumsum(bins[:, _WEIGHT])
            wanted = np.array(levels) * cumulative[-1]
            index = np.searchsorted(cumulative, wanted)
            weight, lowest, highest = bins[index].T
            result[:, amount] = highest - (highest - lowest) * (cumulative[index] - wanted) / weight
        return result
