"""Output files: never an input, and written whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from solutions.common.errors import RegressionError

REPORTS, TABLES = (".html", ".htm", ".json"), (".csv", ".tsv", ".xlsx")


def same_file(a: Path, b: Path) -> bool:
    """Whether two paths reach one file, through links or by another spelling."""
    try:
        return a.samefile(b)
    except OSError:
        return os.path.realpath(a).casefold() == os.path.realpath(b).casefold()


def checked(path: str | os.PathLike[str], suffixes: Sequence[str], inputs: Iterable[Path]) -> Path:
    """The file that writing to ``path`` would replace, unless that would be a mistake."""
    if not isinstance(path, str | os.PathLike):
        raise RegressionError(f"Give the path of a file to write, not a {type(path).__name__}.")
    name, target = repr(os.fspath(path)), Path(os.path.realpath(os.path.expanduser(path)))
    if any(same_file(target, Path(os.path.expanduser(file))) for file in inputs):
        raise RegressionError(f"{name} is an input, and is never written over. Choose a new name.")
    if target.exists() and not target.is_file():
        raise RegressionError(f"{name} is a folder or a device. Name a file.")
    if Path(path).suffix.lower() not in suffixes:
        raise RegressionError(f"{name} must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}.")
    if target.exists() and not os.access(target, os.W_OK):
        raise RegressionError(f"{name} is read-only. Choose a new name.")
    return target


@contextmanager
def whole(target: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of ``target`` only once it is complete."""
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise RegressionError(
            f"{str(target)!r} cannot be written: {error.strerror or error}. Close it if it is "
            "open, or choose another place."
        ) from None


def write(target: Path, content: bytes) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new one."""
    with whole(target) as file:
        file.write(content)
