"""Choosing among models: criteria, cross-validation, best subsets and stepwise search."""

from solutions.common.exports import exports

__getattr__, __dir__, __all__ = exports(__name__)
