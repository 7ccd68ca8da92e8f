"""What a release offers to programs and to stored work, as plain data.

To freeze a release, run this file with that release first on the path:

    PYTHONPATH=RELEASE python tests/release/surface.py > tests/release/COMMIT.json
"""

import dataclasses
import importlib
import inspect
import json
import zlib
from pathlib import Path

import numpy as np
import typer

import solutions
from solutions.cli import app
from solutions.exercises import catalog, registry

SEEDS = [0, 1, 2, 3, 4, 5, 6, 7, 2026, 900001, 2**31 - 1, 2**61 + 5]
PACKAGES = "datasets diagnostics exercises inference multivariate plots remedies report selection"
# Names outside any `__all__` that the docs, or the notebooks in students' hands, use.
NAMED = {
    "solutions.cli": "main",
    "solutions.exercises.authoring": "choice derivation flawed function mistake right sound "
    "subsample value wrong",
    "solutions.exercises.cells": "chapter_cells",
    "solutions.exercises.outside": "register require",
    "solutions.notebook": "setup",
    "solutions.notebooks": "chapter_notebooks copy_notebooks",
}


def parameters(function):
    """[name, kind, default] of each parameter; the default is None where there is none."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _stable(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def _stable(default):
    return "<object>" if " at 0x" in repr(default) else repr(default)


def outline(thing):
    """A function's parameters, or a class's bases and public members."""
    if inspect.isfunction(thing):
        return {"parameters": parameters(thing)}
    if not inspect.isclass(thing):
        return {}
    fields = [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    ours = [base for base in thing.__mro__ if base.__module__.startswith("solutions")]
    names = sorted({n for n in [*fields, *(n for b in ours for n in vars(b))] if n[0] != "_"})
    bases = [
        b.__name__ for b in thing.__mro__[1:] if b.__name__ in solutions.__all__ or b not in ours
    ]
    members = {
        n: outline(m) if inspect.isfunction(m := getattr(thing, n, None)) else {} for n in names
    }
    return {"bases": bases, "members": members}


def public_names():
    packages = ["solutions", *(f"solutions.{p}" for p in [*PACKAGES.split(), "shrinkage"])]
    listed = {name: importlib.import_module(name).__all__ for name in packages}
    listed |= {module: names.split() for module, names in NAMED.items()}
    return [f"{module}:{name}" for module, names in listed.items() for name in sorted(names)]


def resolve(path):
    module, name = path.split(":")
    return getattr(importlib.import_module(module), name)


def commands():
    """Each command's arguments in order, and its flags."""
    root = typer.main.get_command(app)
    return {
        name: [
            {
                "spellings": p.opts if p.opts[0].startswith("-") else [],
                "required": p.required,
                "switch": bool(getattr(p, "is_flag", False)),
                "repeats": p.multiple or p.nargs == -1,
                "default": None if p.default is None else str(p.default),
            }
            for p in command.params
        ]
        for name, command in {"": root, **root.commands}.items()
    }


def fingerprint(plain):
    """A checksum of the layout and text, and a sum of the numbers that depends on their order.

    The numbers are not hashed, because their last bits depend on the machine's linear algebra.
    """
    numbers = []

    def skeleton(item):
        if isinstance(item, float):
            numbers.append(item)
            return repr(item) if not np.isfinite(item) else 0.0
        if isinstance(item, dict):
            return {key: skeleton(value) for key, value in item.items()}
        return [skeleton(each) for each in item] if isinstance(item, list | tuple) else item

    layout = zlib.crc32(json.dumps(skeleton(plain)).encode())
    values = np.arcsinh(np.nan_to_num(np.array(numbers), posinf=0, neginf=0))
    return [layout, float(values @ np.cos(np.arange(len(values))))]


def drawn(exercise, seed, count=None):
    key = exercise.key(seed)
    return {"data": fingerprint(key.problems[:count]), "answer": fingerprint(key.expected[:count])}


def exercise_record(exercise):
    record = {
        "number": registry.number_in_book(exercise),
        "kind": exercise.kind,
        "points": exercise.points,
        "name": exercise.name,
    }
    if exercise.kind in ("choice", "mistake"):
        record |= {"answer": exercise.solution, "options": len(exercise.options)}
    elif exercise.kind == "function":
        record |= {"parameters": parameters(exercise.reference), "seeds": {"0": drawn(exercise, 0)}}
    elif exercise.kind == "value":
        record["misconceptions"] = [each.name for each in exercise.misconceptions]
        record["seeds"] = {str(seed): drawn(exercise, seed) for seed in SEEDS}
    return record


def modules():
    root = Path(solutions.__file__).parent
    paths = (path.relative_to(root.parent).with_suffix("") for path in root.rglob("*.py"))
    return sorted(".".join(path.parts).removesuffix(".__init__") for path in paths)


if __name__ == "__main__":
    sections = {
        "modules": dict.fromkeys(modules(), True),
        "names": {path: outline(resolve(path)) for path in public_names()},
        "commands": commands(),
        "exercises": {each.id: exercise_record(each) for each in catalog(derivations=True)},
    }
    lines = (
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for title, entries in sections.items()
    )
    print("{\n" + ",\n".join(lines) + "\n}")
