"""Simulated winds at a candidate site for a wind farm and at four reference sites."""

import numpy as np
import pandas as pd

from solutions.common.arrays import Array
from solutions.common.errors import check_count

_WARM_UP = 200


def simulate_winds(n: int = 1114, *, seed: int = 0) -> pd.DataFrame:
    """Simulate n readings, six hours apart, under the column names of Weisberg's file ``wm4``.

    ``CSpd`` is the speed (m/s) at the candidate site, ``Spd1`` to ``Spd4`` the speeds at the
    reference sites, and ``Spd1Lag1`` to ``Spd4Lag1`` theirs one reading earlier. ``Dir1`` is the
    direction (degrees) at site 1, and ``bin1`` its sector, 1 to 16.

    The wind at each site is a vector: the region's weather, which persists from one reading to the
    next and reaches the sites at different times, plus weather of its own. The candidate site also
    lies more open to some directions. So no linear model of the speeds is exactly right.

    >>> winds = simulate_winds(500)
    >>> winds.shape, bool((winds["Spd1"].shift() == winds["Spd1Lag1"]).iloc[1:].all())
    ((500, 11), True)
    """
    check_count("n", n)
    check_count("seed", seed, least=0)
    rng = np.random.default_rng(seed)
    weather = _persistent(rng.standard_normal((_WARM_UP + n + 2, 6, 2)), 0.8)[_WARM_UP:]
    regional, local = weather[:, :1], weather[1:, 1:]
    delay = np.array([0.5, 0.2, 0.0, 0.6, 0.3])[:, None]
    own = np.array([2.0, 1.7, 2.6, 2.6, 2.8])[:, None]
    wind = 5.6 * ((1 - delay) * regional[1:] + delay * regional[:-1]) + own * local + [-1.5, 0.5]
    speed = np.hypot(wind[..., 0], wind[..., 1])
    angle = np.arctan2(wind[1:, 1, 0], wind[1:, 1, 1])
    gusts = np.exp(0.12 * rng.standard_normal(n))
    columns = {"CSpd": 1.2 + speed[1:, 0] * (1 + 0.08 * np.cos(angle - 2.5)) * gusts}
    columns |= {f"Spd{site}": speed[1:, site] for site in range(1, 5)}
    columns |= {f"Spd{site}Lag1": speed[:-1, site] for site in range(1, 5)}
    direction = np.degrees(angle) % 360
    sector = np.ceil(direction / 22.5).clip(1, 16).astype(int)
    return pd.DataFrame(columns).assign(Dir1=direction, bin1=sector)


def _persistent(shocks: Array, rho: float) -> Array:
    """AR(1) series of unit variance down the first axis."""
    series: Array = shocks * np.sqrt(1 - rho**2)
    for t in range(1, len(series)):
        series[t] += rho * series[t - 1]
    return series
