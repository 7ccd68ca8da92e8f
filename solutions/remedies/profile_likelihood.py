"""Maximising a profile likelihood in one parameter."""

from collections.abc import Callable

import numpy as np

from solutions.common.arrays import Array


def maximise(function: Callable[[float], float], grid: Array) -> float:
    """The best point of a grid, polished between its neighbours. The grid finds the right peak."""
    from scipy.optimize import minimize_scalar

    heights = [function(point) for point in grid]
    best = int(np.argmax(heights))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    found = minimize_scalar(
        lambda point: -function(point), bounds=bounds, method="bounded", options={"xatol": 1e-8}
    )
    return float(found.x if -found.fun > heights[best] else grid[best])
