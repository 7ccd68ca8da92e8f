"""Sync a chapter's pair, regenerate its exercise cells, execute it and report its faults."""

import argparse
import hashlib
import os
import re
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from solutions.io.writing import write
from tools import ONE_THREAD, ToolError, guards, lint
from tools.chapters import (
    FORMAT_VERSION,
    KERNEL,
    KEY,
    Chapter,
    as_text,
    authored,
    chapters,
    digest,
    exercise_cells,
    find,
    generated,
)

CPU_SECONDS = 20
_INLINE = "module://matplotlib_inline.backend_inline"


def refresh(chapter: Chapter, keep: str | None = None) -> None:
    """Write both files of the pair, or neither. ``keep`` names the file that wins a conflict."""
    before = _contents(chapter)
    exercises = exercise_cells(chapter)
    prose = lint.formatted(_edited_cells(chapter, exercises, keep))
    notebook = _assemble(chapter, prose, exercises)
    _execute(notebook)
    if _contents(chapter) != before:
        raise ToolError("The chapter was edited while it ran, so nothing was written. Run again.")
    text = as_text(notebook.cells)
    # The text goes last: Jupytext refuses to open a notebook that is newer than its pair.
    _write(chapter.notebook_path, nbformat.writes(notebook) + "\n")
    _write(chapter.text_path, text)


def _contents(chapter: Chapter) -> list[bytes | None]:
    paths = [chapter.notebook_path, chapter.text_path]
    return [path.read_bytes() if path.exists() else None for path in paths]


def _edited_cells(
    chapter: Chapter, exercises: list[NotebookNode], keep: str | None
) -> list[NotebookNode]:
    """The author's cells, from whichever file changed since the last refresh."""
    files: dict[str, list[NotebookNode]] = {}
    last: dict[str, str] = {}
    if chapter.text_path.exists():
        files["text"] = chapter.text_cells()
    if chapter.notebook_path.exists():
        notebook = chapter.notebook()
        files["notebook"] = notebook.cells
        last = notebook.metadata.get(KEY, {}).get("refreshed", {})
    if keep:
        if keep not in files:
            raise ToolError(f"The chapter has no {keep} file to keep.")
        return authored(files[keep])
    for name, cells in files.items():
        known = {digest([]), digest(exercises), last.get("exercises")}
        if last and digest(generated(cells)) not in known:
            raise ToolError(
                f"The exercise cells of the {name} file were edited, and they are regenerated from "
                "solutions/exercises. Move your edits there or above them, then run again with "
                f"--keep {name}."
            )
    versions = {digest(authored(cells)): authored(cells) for cells in files.values()}
    edited = [cells for key, cells in versions.items() if key != last.get("prose")]
    if len(edited) > 1:
        raise ToolError(
            "The text file and the notebook were both edited. Bring the edits together in one, "
            "then run again with --keep text or --keep notebook."
        )
    return edited[0] if edited else next(iter(versions.values()))


def _assemble(
    chapter: Chapter, prose: list[NotebookNode], exercises: list[NotebookNode]
) -> NotebookNode:
    """A notebook without outputs, whose ids depend only on what each cell says."""
    notebook: NotebookNode = nbformat.v4.new_notebook()
    notebook.cells = [nbformat.from_dict(cell) for cell in [*prose, *exercises]]
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        cell.source = cell.source.strip("\n")
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}{cell.source}".encode()).hexdigest()[:12]
        cell.metadata.pop("execution", None)
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
    notebook.metadata["kernelspec"] = KERNEL
    notebook.metadata[KEY] = {
        "format_version": FORMAT_VERSION,
        "chapter": chapter.number,
        "refreshed": {"prose": digest(prose), "exercises": digest(exercises)},
    }
    return notebook


def _execute(notebook: NotebookNode) -> None:
    """Run the cells in an empty folder, so that they can lean on nothing but the package."""
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(
            notebook,
            timeout=600,
            startup_timeout=300,
            record_timing=False,
            coalesce_streams=True,
            store_widget_state=False,
            extra_arguments=["--log-level=ERROR"],
            resources={"metadata": {"path": folder}},
        )
        try:
            client.execute(env={**os.environ, **ONE_THREAD, "MPLBACKEND": _INLINE})
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise ToolError(re.sub(r"\x1b\[[\d;]*m", "", str(error))) from error
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}) and "alt" in cell.metadata:
                output.metadata.setdefault("image/png", {})["alt"] = cell.metadata.alt


def _write(path: Path, content: str) -> None:
    write(path, content.encode())


def _child_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _report(chapter: Chapter, keep: str | None) -> bool:
    start, cpu = time.perf_counter(), _child_seconds()
    try:
        refresh(chapter, keep)
    except ToolError as error:
        print(f"{chapter.name}: not written. {error}")
        return False
    elapsed = time.perf_counter() - start
    cpu = (_child_seconds() - cpu) or elapsed  # Windows does not time child processes.
    faults = guards.faults(chapter) + lint.notebook_faults(chapter.notebook_path)
    if cpu > CPU_SECONDS:
        faults.append(f"run time: {cpu:.0f} s of CPU, and the limit is {CPU_SECONDS} s")
    print(f"{chapter.name}: written in {elapsed:.0f} s ({cpu:.0f} s of CPU); faults: {len(faults)}")
    for fault in faults:
        print(f"  {fault}")
    return not faults


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python run.py refresh", description=__doc__)
    parser.add_argument("chapter", nargs="*", help="a number or name; all chapters by default")
    parser.add_argument(
        "--keep", choices=["text", "notebook"], help="the file that wins when both were edited"
    )
    arguments = parser.parse_args(argv)
    try:
        wanted = [find(name) for name in arguments.chapter] or chapters()
    except ToolError as error:
        parser.error(str(error))
    clean = [_report(chapter, arguments.keep) for chapter in wanted]
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
