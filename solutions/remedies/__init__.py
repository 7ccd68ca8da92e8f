"""What to do when the errors are not independent, equally variable and normal.

Each remedy starts from a fit of ``ols``, and so from its rows, coding and weights.
"""

from solutions.common.exports import exports

__getattr__, __dir__, __all__ = exports(__name__)
