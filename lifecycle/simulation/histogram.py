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
def _count(grid: WealthGrid, values: Array, weights: Array, unit: float, bins: Array) -> Array:
    sums, whole = np.zeros((3, len(values))), np.empty(weights.size)
    cells = np.empty(weights.size, np.uint64)
    for path in range(weights.size):
        whole[path] = np.ceil(max(weights[path] * unit, 1.0))
    for row in range(len(values)):
        amounts, table, total, at_zero, positive = values[row], bins[row], 0.0, 0.0, 0
        cross = square = 0.0
        for path in range(weights.size):
            weighted = weights[path] * amounts[path]
            total, cross, square = (
                total + weighted,
                cross + weighted * weights[path],
                square + weighted**2,
            )
            at_zero += 0.0 if amounts[path] > 0.0 else whole[path]
            positive += amounts[path] > 0.0
            cells[path] = locate(grid, amounts[path])[0] + 1
        sums[0, row], sums[1, row], sums[2, row] = total, cross, square
        table[0, _WEIGHT] += at_zero
        for path in range(weights.size if positive else 0):
            amount, cell = amounts[path], cells[path]
            if amount > 0.0:
                lowest = table[cell, _LOWEST]
                table[cell, _LOWEST] = min(lowest, amount) if lowest > 0.0 else amount
                table[cell, _HIGHEST] = max(table[cell, _HIGHEST], amount)
                table[cell, _WEIGHT] += whole[path]
    return sums


class Histogram:
    """The distributions of several amounts that are at least 0 and typically near 1."""

    def __init__(self, amounts: int, typical_weight: float = 1.0) -> None:
        self._bins = np.zeros((amounts, _BINS.points.size, 3))
        self._unit, self._lock = _WEIGHT_UNIT / max(typical_weight, 1e-200), threading.Lock()

    def add(self, values: Array, weights: Array) -> Array:
        """Count `values` (amount, path). Threads may call this at once.

        Returns each amount's sums of w x, w^2 x and w^2 x^2, for its mean and standard error.
        """
        with self._lock:
            return _count(_BINS, values, weights, self._unit, self._bins)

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
