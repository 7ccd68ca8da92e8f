"""In the student's kernel: let a cell go on past the import of a package that is not installed.

Such an import worked on the student's machine, and the lines below it seldom depend on it.
"""

import ast
import contextlib
from collections.abc import Iterator
from pathlib import Path

_GUARD = f"__import__({__name__!r}, fromlist=['_']).passing_over"
_unbound: set[str] = set()
_record = Path()


def install(shell_transformers: list[object], record: str) -> None:
    """From here on, add a line to the file ``record`` for each package that is passed over."""
    global _record
    _record = Path(record)
    shell_transformers.append(_Lenient())


@contextlib.contextmanager
def passing_over(*names: str) -> Iterator[None]:
    """Run an import that binds ``names``, or a call such as ``drive.mount()`` that needs one."""
    try:
        yield
    except ModuleNotFoundError as error:
        if not names:
            raise
        _unbound.update(names)
        with _record.open("a", encoding="utf-8") as file:
            print(error.name, file=file)
    except NameError as error:
        if error.name not in _unbound:
            raise


class _Lenient(ast.NodeTransformer):
    def visit_Module(self, node: ast.Module) -> ast.Module:
        body: list[ast.stmt] = []
        absent = set(_unbound)
        for statement in node.body:
            if isinstance(statement, ast.Import):
                pieces = [
                    ast.copy_location(ast.Import([name]), statement) for name in statement.names
                ]
            elif isinstance(statement, ast.ImportFrom) and statement.module != "__future__":
                pieces = [statement]  # type: ignore[list-item]
            else:
                # The last expression stays bare, since its value is the cell's.
                call = isinstance(statement, ast.Expr) and statement is not node.body[-1]
                used = {n.id for n in ast.walk(statement) if isinstance(n, ast.Name)}
                body.append(_guarded(statement, []) if call and used & absent else statement)
                continue
            for piece in pieces:
                names = [(name.asname or name.name).partition(".")[0] for name in piece.names]
                absent.update(names)
                body.append(_guarded(piece, names))
        node.body = body
        return node


def _guarded(statement: ast.stmt, names: list[str]) -> ast.stmt:
    guard = ast.parse(f"with {_GUARD}(*{names!r}): pass").body[0]
    assert isinstance(guard, ast.With)
    for node in ast.walk(guard):
        ast.copy_location(node, statement)
    guard.body = [statement]
    return guard
