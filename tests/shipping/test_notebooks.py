"""Copying the chapters out never costs a student their work."""

import pytest

from solutions.cli.notebooks import copy_notebooks
from solutions.common.errors import RegressionError
from tools import ROOT

CHAPTERS = sorted((ROOT / "chapters").glob("[0-9][0-9]-*.ipynb"))


def test_every_chapter_is_copied_into_a_new_folder(tmp_path):
    copied = copy_notebooks(tmp_path / "回归" / "week 1")
    assert CHAPTERS
    assert [path.read_bytes() for path in copied.written] == [c.read_bytes() for c in CHAPTERS]


def test_a_file_already_there_is_kept_and_named(tmp_path):
    mine = tmp_path / CHAPTERS[0].name
    mine.write_text("my answers")
    copied = copy_notebooks(tmp_path)
    assert mine.read_text() == "my answers"
    assert copied.kept == (mine,)
    assert len(copied.written) == len(CHAPTERS) - 1
    assert mine.name in str(copied)


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(RegressionError, match=r"Cannot copy the chapters to .*notes"):
        copy_notebooks(tmp_path / "notes")


def test_a_full_disk_leaves_no_half_notebook(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(RegressionError, match="No space"):
        copy_notebooks(tmp_path)
    assert list(tmp_path.iterdir()) == []
