"""The complete analysis of a table: numbers, findings, figures and files."""

from solutions.common.exports import exports

__getattr__, __dir__, __all__ = exports(__name__)
