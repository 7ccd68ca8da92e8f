import nbformat

from solutions.cli.notebooks import chapter_notebooks
from solutions.report.finding import CHAPTERS


def test_findings_cite_chapters_by_their_real_titles():
    titles = {
        int(path.name[:2]): nbformat.read(path, 4).cells[0].source.splitlines()[0][2:]
        for path in chapter_notebooks()
    }
    assert {number: titles[number] for number in CHAPTERS} == CHAPTERS
