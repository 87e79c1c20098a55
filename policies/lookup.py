"""Kernels that read one year of a solution at many states. Amounts are in pensions."""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled import Array, kernel, leaf
from solvers.factors import node_weights
from solvers.grids import WealthGrid, locate
from solvers.interpolation import Stencil, stencil
from solvers.problem import FRONTIER_CONSUMPTION, FRONTIER_SAVINGS, Solution


class Axes(NamedTuple):
    """The grids that a year's tables are laid out on."""

    wealth: WealthGrid
    major_points: int
    minor_points: int
    yield_points: int


class Points(NamedTuple):
    """States, with the factors as coordinates on their grid."""

    wealth: Array
    income: Array
    major: Array
    minor: Array
    last_yield: Array


class _Nodes(NamedTuple):
    """Weights on a run of nodes, which recurs every `stride` nodes for each state of the yield."""

    start: int
    length: int
    stride: int
    yields: Stencil
    weights: Array


@leaf
def _on_row(table: Array, row: int, cell: int, position: float, nodes: _Nodes) -> float:
    if table.shape[2] == 1:
        left = table[np.uint64(row), np.uint64(cell), 0]
        return left + position * (table[np.uint64(row), np.uint64(cell + 1), 0] - left)
    total = 0.0
    for run in range(nodes.yields.width):
        start, left, right = nodes.start + run * nodes.stride, 0.0, 0.0
        for offset in range(nodes.length):
            # An unsigned index spares the test for counting from the end.
            node = np.uint64(start + offset)
            left += nodes.weights[offset] * table[row, cell, node]
            right += nodes.weights[offset] * table[row, cell + 1, node]
        total += nodes.yields.weights[run] * (left + position * (right - left))
    return total


@leaf
def _read(table: Array, grid: WealthGrid, amount: float, income: float, nodes: _Nodes) -> float:
    per_regular = 1.0 / (1.0 + income)
    cell, position = locate(grid, amount * per_regular)
    rows = stencil(income * per_regular, table.shape[0])
    if rows.width == 1:
        return _on_row(table, 0, cell, position, nodes)
    total = 0.0
    for row in range(rows.width):
        total += rows.weights[row] * _on_row(table, rows.start + row, cell, position, nodes)
    return total


@leaf
def _nodes_at(
    axes: Axes, points: Points, index: int, weights: Array
) -> tuple[int, int, int, Stencil]:
    start, length = node_weights(
        points.major[index], points.minor[index], axes.major_points, axes.minor_points, weights
    )
    stride, yields = (
        axes.major_points * axes.minor_points,
        stencil(points.last_yield[index], axes.yield_points),
    )
    return start + yields.start * stride, length, stride, yields


@kernel
def look_up_choices(
    year: Solution, axes: Axes, price: float, least_savings: float, points: Points
) -> Array:
    """Rows of consumption, stocks, bonds and premium. They add up to cash by construction."""
    grid = axes.wealth
    choices = np.empty((4, points.wealth.size))
    weights = np.empty(4 * axes.minor_points)
    for index in range(points.wealth.size):
        start, length, stride, yields = _nodes_at(axes, points, index, weights)
        nodes = _Nodes(start, length, stride, yields, weights)
        wealth, income = points.wealth[index], points.income[index]
        cash = wealth + 1.0 + income
        consumption = savings = premium = 0.0
        if not math.isinf(price):
            cell, position = locate(grid, wealth + (1.0 + price) * income)
            consumption = _on_row(year.frontier, FRONTIER_CONSUMPTION, cell, position, nodes)
            savings = max(
                _on_row(year.frontier, FRONTIER_SAVINGS, cell, position, nodes),
                least_savings * consumption,
            )
            premium = max(cash - consumption - savings, 0.0)
        if premium > 0.0:
            income += premium / price
        else:
            wanted = (1.0 + income) * _read(year.consumption, grid, wealth, income, nodes)
            consumption = min(wanted, cash / (1.0 + least_savings))
            savings = cash - consumption
        share = 0.0
        if savings > 0.0:
            # The share tends to a limit, so it is held beyond the grid, not extrapolated.
            held = min(savings, grid.points[-1] * (1.0 + income))
            share = min(max(_read(year.stock_share, grid, held, income, nodes), 0.0), 1.0)
        choices[0, index] = consumption
        choices[1, index] = savings * share
        choices[2, index] = savings * (1.0 - share)
        choices[3, index] = premium
    return choices


@kernel
def look_up_values(value: Array, axes: Axes, points: Points) -> Array:
    """The constant consumption that is as good as following the policy."""
    values = np.empty(points.wealth.size)
    weights = np.empty(4 * axes.minor_points)
    for index in range(values.size):
        start, length, stride, yields = _nodes_at(axes, points, index, weights)
        nodes = _Nodes(start, length, stride, yields, weights)
        wealth, income = points.wealth[index], points.income[index]
        values[index] = (1.0 + income) * _read(value, axes.wealth, wealth, income, nodes)
    return values
