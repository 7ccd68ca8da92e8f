"""Checks of a fit: tests on its residuals, the influence of its rows, and collinearity."""

from solutions.common.exports import exports

__getattr__, __dir__, __all__ = exports(__name__)
