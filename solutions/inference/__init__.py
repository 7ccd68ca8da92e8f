"""Analysis of variance, linear hypotheses and simultaneous intervals."""

from solutions.common.exports import exports

__getattr__, __dir__, __all__ = exports(__name__)
