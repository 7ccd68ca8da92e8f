"""Stubs and shown solutions, cut from the source of the reference solution."""

import ast
import inspect
import itertools
import sys
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import solutions
from solutions.common.errors import RegressionError
from solutions.exercises.model import PUBLIC_SEED, Computed, Function, ValueExercise

_WIDTH = 100


@dataclass(frozen=True, order=True)
class Import:
    """``import module``, or ``from module import name``, with any ``as``."""

    module: str
    name: str = ""
    alias: str = ""

    @property
    def binds(self) -> str:
        return self.alias or self.name or self.module.partition(".")[0]


@dataclass(frozen=True)
class Snippet:
    """A function without decorators or annotations, and what it needs from its module."""

    node: ast.FunctionDef
    body: str
    helpers: tuple[str, ...]
    imports: frozenset[Import]

    def header(self, name: str) -> str:
        return _header(self.node, name)

    def definition(self, name: str) -> str:
        return "\n\n\n".join([*self.helpers, f"{self.header(name)}\n{self.body}"])


def _header(node: ast.FunctionDef, name: str) -> str:
    arguments = ast.unparse(node.args).replace("'", '"')
    line = f"def {name}({arguments}):"
    return line if len(line) <= _WIDTH else f"def {name}(\n    {arguments}\n):"


def _annotations(tree: ast.AST) -> Iterator[tuple[ast.expr, bytes]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.arg | ast.AnnAssign) and node.annotation:
            yield node.annotation, b":"
        elif isinstance(node, ast.FunctionDef) and node.returns:
            yield node.returns, b" ->"


def _without_annotations(source: str) -> str:
    """Cut them out of the text, which keeps the comments that unparsing would lose."""
    text = source.encode()
    starts = [0, *itertools.accumulate(map(len, text.splitlines(keepends=True)))]
    spans = [
        (
            text.rindex(marker, 0, starts[node.lineno - 1] + node.col_offset),
            starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0),
        )
        for node, marker in _annotations(ast.parse(source))
    ]
    for start, end in sorted(spans, reverse=True):
        rest = text[end:]
        in_signature = text[:start].count(b"(") > text[:start].count(b")")
        if in_signature and rest.startswith(b" = "):
            rest = b"=" + rest[3:]
        text = text[:start] + rest
    return text.decode()


def _split(source: str) -> tuple[ast.FunctionDef, str]:
    source = _without_annotations(source)
    node = ast.parse(source).body[0]
    assert isinstance(node, ast.FunctionDef)
    lines, first = source.splitlines(), node.body[0].lineno - 1
    while lines[first - 1].lstrip().startswith("#"):
        first -= 1
    return node, "\n".join(lines[first:])


def _public(module: str, name: str) -> str:
    """A student imports from ``solutions`` what the library imports from the defining module."""
    inner = getattr(sys.modules.get(module), name, None)
    exported = module.startswith("solutions.") and getattr(solutions, name, ...) is inner
    return "solutions" if exported else module


def _free_names(node: ast.AST) -> set[str]:
    names = [n for n in ast.walk(node) if isinstance(n, ast.Name)]
    bound = {n.id for n in names if not isinstance(n.ctx, ast.Load)}
    return {n.id for n in names} - bound - {n.arg for n in ast.walk(node) if isinstance(n, ast.arg)}


@cache
def snippet(function: Function) -> Snippet:
    """Cut a top-level function out of its file."""
    text = "".join(inspect.findsource(function)[0])
    lines = text.splitlines()
    imports: dict[str, Import] = {}
    statements: dict[str, ast.stmt] = {}
    own = None
    for node in ast.parse(text).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                path = (node.module or "", alias.name) if isinstance(node, ast.ImportFrom) else None
                item = Import(*(path or (alias.name, "")), alias=alias.asname or "")
                imports[item.binds] = item
        elif isinstance(node, ast.FunctionDef):
            statements[node.name] = node
            first = (node.decorator_list[0] if node.decorator_list else node).lineno
            own = node if first == function.__code__.co_firstlineno else own
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            stored = (n for n in ast.walk(node) if isinstance(n, ast.Name))
            statements |= {n.id: node for n in stored if isinstance(n.ctx, ast.Store)}
    if own is None:
        raise RegressionError(f"{function.__name__} must be a def at the top level of its file.")

    def cut(node: ast.stmt) -> str:
        return _without_annotations("\n".join(lines[node.lineno - 1 : node.end_lineno]))

    needed: list[ast.stmt] = [own]
    used: set[Import] = set()
    for statement in needed:
        for name in _free_names(ast.parse(cut(statement))):
            if name in statements and statements[name] not in needed:
                needed.append(statements[name])
            elif name in imports:
                item = imports[name]
                used.add(Import(_public(item.module, item.name), item.name, item.alias))
    helpers = []
    for statement in sorted(needed[1:], key=lambda node: node.lineno):
        if isinstance(statement, ast.FunctionDef):
            helper, body = _split(cut(statement))
            helpers.append(f"{_header(helper, helper.name)}\n{body}")
        else:
            helpers.append(cut(statement))
    return Snippet(*_split(cut(own)), tuple(helpers), frozenset(used))


def import_block(imports: Iterable[Import]) -> str:
    """Import statements, grouped and sorted as isort has them."""

    def group(module: str) -> int:
        top = module.partition(".")[0]
        return 0 if top in sys.stdlib_module_names else 2 if top == "solutions" else 1

    def place(item: Import) -> tuple[int, bool, str, str]:
        return group(item.module), bool(item.name), item.module.lower(), item.alias

    def by_case(name: str) -> tuple[bool, bool, str]:
        return not (name.isupper() and len(name) > 1), not name[0].isupper(), name.lower()

    blocks: dict[int, list[str]] = {}
    for (number, *_, alias), same in itertools.groupby(sorted(set(imports), key=place), place):
        items = list(same)
        module, suffix = items[0].module, f" as {alias}" if alias else ""
        names = sorted((item.name + suffix for item in items if item.name), key=by_case)
        line = f"from {module} import {', '.join(names)}" if names else f"import {module}{suffix}"
        if len(line) > _WIDTH:
            listed = "".join(f"    {name},\n" for name in names)
            line = f"from {module} import (\n{listed})"
        blocks.setdefault(number, []).append(line)
    return "\n\n".join("\n".join(block) for block in blocks.values())


def seed_argument(seed: int) -> str:
    """What a call needs in order to use this seed."""
    return "" if seed == PUBLIC_SEED else f", seed={seed}"


def _data_line(exercise: ValueExercise, seed: int) -> tuple[str, str]:
    variable = snippet(exercise.reference).node.args.args[0].arg
    return variable, f'{variable} = exercise_data("{exercise.id}"{seed_argument(seed)})'


def stub(exercise: Computed, seed: int = PUBLIC_SEED) -> str:
    """The cell in which a student starts."""
    if isinstance(exercise, ValueExercise):
        return f"{_data_line(exercise, seed)[1]}\n\n{exercise.name} = ...  # your answer"
    code = snippet(exercise.reference)
    lines = [code.header(exercise.name)]
    if ast.get_docstring(code.node):
        docstring = code.node.body[0]
        rest = code.body[code.body.index('"""') :].splitlines()
        start = "    r" if code.body.lstrip().startswith('r"""') else "    "
        lines.append(start + "\n".join(rest[: (docstring.end_lineno or 0) - docstring.lineno + 1]))
    return "\n".join([*lines, "    raise NotImplementedError  # replace this line with your code"])


def solution_source(exercise: Computed, seed: int = PUBLIC_SEED) -> str:
    """Code that runs alone and leaves a right answer under the exercise's name."""
    code = snippet(exercise.reference)
    if not isinstance(exercise, ValueExercise):
        return f"{import_block(code.imports)}\n\n\n{code.definition(exercise.name)}".lstrip()
    imports = import_block({*code.imports, Import("solutions", "exercise_data")})
    variable, fetch = _data_line(exercise, seed)
    last = code.node.body[-1]
    if [node for node in ast.walk(code.node) if isinstance(node, ast.Return)] != [last]:
        call = f"{fetch}\n{exercise.name} = compute({variable})"
        return "\n\n\n".join([imports, code.definition("compute"), call])
    script = "\n" + textwrap.dedent(code.body)
    if ast.get_docstring(code.node):
        script = script.split('"""', 2)[2]
    before, _, after = script.rpartition("\nreturn ")
    gap = "\n\n\n" if code.helpers else "\n\n"
    return gap.join([imports, *code.helpers, f"{fetch}{before}\n{exercise.name} = {after}"])
