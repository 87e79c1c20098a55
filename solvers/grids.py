"""The grids, and finding a point on them."""

from typing import NamedTuple

import numpy as np

from solvers.compiled import Array, leaf

# Cells are evenly spaced below about this wealth and grow in proportion above it.
OFFSET = 0.125
_MANTISSA_BITS = 52
_OFFSET_BITS = int(np.float64(OFFSET).view(np.int64))


class WealthGrid(NamedTuple):
    """Points from 0 up, with the same number of equal cells in each doubling of x + OFFSET.

    The cell of x is then the leading bits of the float x + OFFSET: no search, no logarithm.
    """

    points: Array
    shift: int


class Grids(NamedTuple):
    """Where expectations are taken (`savings`), and where results are tabulated (`wealth`)."""

    savings: Array
    wealth: WealthGrid
    income_share: Array
    refinement_start: Array
    refinement_weights: Array


def wealth_grid(cells_per_doubling: int, top: float) -> WealthGrid:
    """The shortest grid that reaches about `top`. The cell count must be a power of two."""
    bits = cells_per_doubling.bit_length() - 1
    if cells_per_doubling != 1 << bits:
        raise ValueError(f"cells per doubling must be a power of two, not {cells_per_doubling}")
    doubling, step = np.divmod(np.arange(point_count(cells_per_doubling, top)), cells_per_doubling)
    points = OFFSET * (2.0**doubling * (1 + step / cells_per_doubling) - 1)
    return WealthGrid(points, _MANTISSA_BITS - bits)


def point_count(cells_per_doubling: int, top: float) -> int:
    """The size of `wealth_grid`, without building it."""
    return int(np.ceil(np.log2(top / OFFSET))) * cells_per_doubling + 1


def _savings_grid(cells_per_doubling: int, top: float) -> Array:
    """Twice as dense near zero, where too little is at risk to smooth next year's kinks."""
    dense, plain = (wealth_grid(n * cells_per_doubling, top).points for n in (2, 1))
    return np.union1d(dense[dense < 1 - OFFSET], plain)


def make_grids(savings_cells: int, wealth_cells: int, income_points: int, top: float) -> Grids:
    """Build the grids, with the cubic weights that carry savings points to wealth points."""
    savings = _savings_grid(savings_cells, top)
    wealth = wealth_grid(wealth_cells, top)
    start = np.clip(np.searchsorted(savings, wealth.points, "right") - 2, 0, savings.size - 4)
    nodes = savings[start[:, None] + np.arange(4)]
    weights = np.ones_like(nodes)
    for own in range(4):
        for other in set(range(4)) - {own}:
            weights[:, own] *= (wealth.points - nodes[:, other]) / (nodes[:, own] - nodes[:, other])
    return Grids(savings, wealth, np.linspace(0.0, 1.0, income_points), start, weights)


@leaf
def find_cell(grid: WealthGrid, wealth: float) -> int:
    """The cell that holds `wealth`, or the nearest one."""
    cell = (np.float64(max(wealth, 0.0) + OFFSET).view(np.int64) - _OFFSET_BITS) >> grid.shift
    return max(min(int(cell), grid.points.size - 2), 0)


@leaf
def locate(grid: WealthGrid, wealth: float) -> tuple[int, float]:
    """The cell of `wealth` and its position in it, which leaves [0, 1] beyond the grid."""
    cell = find_cell(grid, wealth)
    left = grid.points[cell]
    return cell, (wealth - left) / (grid.points[cell + 1] - left)
