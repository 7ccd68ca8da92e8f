"""The R code of the chapters and of the comparison page runs as printed."""

import re
import shutil
import subprocess

import nbformat
import pytest
from nbclient import NotebookClient

from tests.pages.reading import blocks, text
from tools.chapters import authored, chapters
from tools.guards.reading import markdown

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed"),
]


def rscript(code, folder):
    (folder / "snippet.R").write_text(code, encoding="utf-8")
    command = ["Rscript", "--vanilla", "snippet.R"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=600)


def skip_without_packages(code, folder, also=()):
    found = re.findall(r'([\w.]+)::|library\(([\w.]+)\)|package = "([\w.]+)"', code)
    needed = {"".join(groups) for groups in found} | set(also)
    installed = rscript("cat(.packages(all.available = TRUE))", folder).stdout.split()
    assert "base" in installed
    if absent := needed - set(installed):
        pytest.skip(f"R lacks {', '.join(sorted(absent))}")


def save_tables(cells, folder):
    """Run the chapter as far as its last block that saves a table for R, with those blocks."""
    code, needed = [], 0
    for cell in cells:
        if cell.cell_type == "code":
            code.append(cell.source)
        elif saving := [each for each in blocks(cell.source, "python") if ".to_csv(" in each]:
            code += saving
            needed = len(code)
    if needed:
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, code[:needed])])
        NotebookClient(notebook, resources={"metadata": {"path": str(folder)}}).execute()


@pytest.mark.parametrize("chapter", chapters(), ids=lambda chapter: chapter.name)
def test_a_chapter(chapter, tmp_path):
    cells = authored(chapter.notebook().cells)
    code = "\n".join(blocks(markdown(cells), "r"))
    assert code
    skip_without_packages(code, tmp_path)
    save_tables(cells, tmp_path)
    run = rscript(code, tmp_path)
    assert run.returncode == 0, run.stderr
    assert run.stdout.strip()


def test_the_comparison_page(tmp_path):
    """Each entry starts from the set-up and the first fit, and sees no other entry's variables."""
    setup, fit, *entries = blocks(text("rosetta"), "r")
    restore = "rm(list = ls()); list2env(.first, globalenv())\n"
    code = restore.join([f"{setup}{fit}.first <- as.list(globalenv())\n", *entries])
    skip_without_packages(code, tmp_path, also=["ggplot2"])
    run = rscript(code, tmp_path)
    assert run.returncode == 0, run.stderr
