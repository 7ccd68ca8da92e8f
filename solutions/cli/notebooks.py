"""``regbook notebooks``: copying out the chapters that ship with the library."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from solutions.common.errors import RegressionError, counted, listing
from solutions.io.writing import write


def notebooks(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="Folder to copy them to.")],
) -> None:
    """Copy the chapters into a folder, to run and answer in JupyterLab."""
    print(copy_notebooks(directory))


@dataclass(frozen=True)
class Copied:
    """The notebooks ``written`` to a ``directory``, and those already there and ``kept``."""

    directory: Path
    written: tuple[Path, ...]
    kept: tuple[Path, ...]

    def __str__(self) -> str:
        message = f"Copied {counted(len(self.written), 'notebook')} to {self.directory}."
        if self.kept:
            message += (
                f" Left {len(self.kept)} already there untouched: "
                f"{listing((path.name for path in self.kept), most=3)}. "
                "For a fresh copy, rename yours or choose another folder."
            )
        return message


def chapter_notebooks() -> list[Path]:
    """The chapters in order: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    for folder in (package / "_chapters", package.parent / "chapters"):
        if found := sorted(folder.glob("[0-9][0-9]-*.ipynb")):
            return found
    raise RegressionError("This copy of regbook has no chapters. Install it again.")


def copy_notebooks(directory: str | os.PathLike[str]) -> Copied:
    """Copy the chapters into a folder, which is made if need be. No file is ever overwritten.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     first, second = copy_notebooks(folder), copy_notebooks(folder)
    >>> second.written, second.kept == first.written
    ((), True)
    """
    folder = Path(directory).expanduser()
    if folder.exists() and not folder.is_dir():
        raise RegressionError(f"Cannot copy the chapters to {folder}: it is a file, not a folder.")
    written: list[Path] = []
    kept: list[Path] = []
    for source in chapter_notebooks():
        target = folder / source.name
        if os.path.lexists(target):
            kept.append(target)
        else:
            write(target, source.read_bytes())
            written.append(target)
    return Copied(folder, tuple(written), tuple(kept))
