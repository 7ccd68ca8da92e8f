"""A statistics package offers its share of the public names, which are listed in one place."""

import re
from pathlib import Path
from typing import Any

import lazy_loader


def exports(package: str) -> Any:
    """``__getattr__``, ``__dir__`` and ``__all__`` for a package, from ``__init__.pyi``."""
    stub = (Path(__file__).parents[1] / "__init__.pyi").read_text(encoding="utf-8")
    names: dict[str, list[str]] = {}
    pattern = rf"from \.{package.rpartition('.')[2]}\.(\w+) import (\w+)"
    for module, name in re.findall(pattern, stub):
        names.setdefault(module, []).append(name)
    return lazy_loader.attach(package, submod_attrs=names)
