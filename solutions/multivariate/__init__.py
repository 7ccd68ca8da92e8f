"""Regression with several responses: the fit, its tests, regions, checks and scores."""

from solutions.common.exports import exports

__getattr__, __dir__, __all__ = exports(__name__)
