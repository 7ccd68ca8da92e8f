"""Recover a function's syntax tree, with its helpers and the variables that it reads."""

import ast
import copy
import linecache
import types
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from solutions.exercises.model import Computed

ENTRY = "_answer"
# A search runs the code thousands of times, so it may only compute.
_PACKAGES = frozenset(
    """builtins numpy scipy pandas math cmath statistics itertools functools _functools operator
    _operator re collections copy fractions decimal string typing warnings solutions statsmodels
    sklearn""".split()  # noqa: SIM905
)
_ACTIONS = frozenset(
    """open input exec eval exit quit breakpoint help globals setattr delattr __import__
    get_ipython check random rvs sample seterr set_printoptions set_option options save savez
    savez_compressed savetxt savemat tofile dump memmap load loadtxt genfromtxt read_csv to_csv
    to_excel to_json to_pickle to_parquet to_html to_latex to_stata to_sql to_hdf to_feather
    to_clipboard plot hist plots count cycle""".split()  # noqa: SIM905
)
_ONLY_SHOWS = frozenset({"print", "display", "pprint", "plt", "logging", "logger", "sleep"})


@dataclass
class Source:
    """Definitions that need only ``names`` to run. ``lines`` holds the file of each."""

    tree: ast.Module
    names: dict[str, Any] = field(default_factory=dict)
    lines: dict[str, list[str]] = field(default_factory=dict)


def recover(function: object, *, trusted: bool = False) -> Source | None:
    """None if some of the source is not at hand, or the code does more than compute."""
    if not isinstance(function, types.FunctionType):
        return None
    source = Source(ast.Module([], []))
    waiting = [(ENTRY, function)]
    seen = {ENTRY}
    for name, each in waiting:
        lines = linecache.getlines(each.__code__.co_filename, each.__globals__)
        definition = _definition(each.__code__, "".join(lines))
        if definition is None:
            return None
        definition.name = name
        source.tree.body.append(definition)
        source.lines[name] = lines
        visible = outer_variables(each)
        for used in sorted(_names(definition) & visible.keys() - seen):
            seen.add(used)
            value = visible[used]
            value = value.reference if isinstance(value, Computed) else value
            if isinstance(value, types.FunctionType) and value.__globals__ is function.__globals__:
                waiting.append((used, value))
            else:
                source.names[used] = value
    return source if trusted or _only_computes(source) else None


def outer_variables(function: types.FunctionType) -> dict[str, Any]:
    """The global and enclosing variables that a function's code mentions."""
    found: dict[str, Any] = {}
    codes = [function.__code__]
    for code in codes:
        found |= {n: function.__globals__[n] for n in code.co_names if n in function.__globals__}
        codes += [item for item in code.co_consts if isinstance(item, types.CodeType)]
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            found[name] = cell.cell_contents
        except ValueError:
            continue
    return found


def _names(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


@lru_cache(maxsize=8)
def _functions(text: str) -> list[ast.FunctionDef | ast.Lambda]:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return []
    return [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda)]


def _definition(code: types.CodeType, text: str) -> ast.FunctionDef | None:
    places = {(line, column) for line, _, column, _ in code.co_positions()}
    for node in _functions(text):
        first = (getattr(node, "decorator_list", None) or [node])[0].lineno
        if (first, getattr(node, "name", "<lambda>")) != (code.co_firstlineno, code.co_name):
            continue
        if isinstance(node, ast.Lambda) and (node.body.lineno, node.body.col_offset) not in places:
            continue
        node = copy.deepcopy(node)
        definition = ast.parse("def f(): pass").body[0]
        assert isinstance(definition, ast.FunctionDef)
        definition.args = node.args
        if isinstance(node, ast.Lambda):
            definition.body = [ast.copy_location(ast.Return(node.body), node.body)]
        else:
            definition.body = node.body
        _Bare().visit(ast.copy_location(definition, node))
        return definition
    return None


class _Bare(ast.NodeTransformer):
    """Drops annotations, docstrings and the statements that only show something."""

    def visit_arg(self, node: ast.arg) -> ast.arg:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        plain = ast.Assign([node.target], node.value) if node.value else ast.Pass()
        return ast.copy_location(plain, node)

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        called = ast.unparse(node.value.func) if isinstance(node.value, ast.Call) else ""
        shows = isinstance(node.value, ast.Constant) or _ONLY_SHOWS & set(called.split("."))
        return ast.copy_location(ast.Pass(), node) if shows else node


def _only_computes(source: Source) -> bool:
    modules = [_package(value) for value in source.names.values()]
    words = {getattr(value, "__name__", "") for value in source.names.values() if callable(value)}
    for node in ast.walk(source.tree):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules.append(node.module or "")
            words |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            words.add(node.func.id)
        elif isinstance(node, ast.Attribute):
            # itertools.count never ends, but text and tables have a harmless count.
            harmless = node.attr == "count" and ast.unparse(node.value) != "itertools"
            words.add("" if harmless else node.attr)
        elif isinstance(node, ast.ClassDef | ast.AsyncFunctionDef | ast.Match):
            return False
    return not words & _ACTIONS and all(m.partition(".")[0] in _PACKAGES for m in modules)


def _package(value: Any) -> str:
    if isinstance(value, types.ModuleType):
        return value.__name__
    if isinstance(value, types.MethodType | types.BuiltinMethodType):
        owner = value.__self__
        # A method of the student's own list or table would change it.
        if not isinstance(owner, types.ModuleType | None):
            return "scipy" if type(owner).__module__.startswith("scipy") else ""
    if isinstance(value, list | tuple | set | dict):
        items = value.values() if isinstance(value, dict) else value
        return "" if any(map(callable, items)) else "builtins"
    return str(getattr(value, "__module__", None) or type(value).__module__)
