"""Ridge regression, the lasso and elastic net, principal components and partial least squares."""

from solutions.common.exports import exports

__getattr__, __dir__, __all__ = exports(__name__)
