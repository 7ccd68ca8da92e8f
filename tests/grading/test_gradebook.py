"""Which row counts, what a second run keeps, and what the pages say. No kernel is started."""

import json
from pathlib import Path

import pytest

from solutions.common.errors import RegressionError, RegressionWarning
from solutions.exercises.judging import Result
from solutions.grading import pages
from solutions.grading.grade import grade
from solutions.grading.marking import Marked
from solutions.grading.running import kernel


@pytest.fixture
def run(quiz, tmp_path, monkeypatch):
    """Grade files whose first cell spells out their three verdicts."""

    def mark(cells, keys, *_):
        verdicts = zip(keys, json.loads(cells[0]), strict=True)
        return Marked(tuple(Result(key.exercise_id, *verdict) for key, verdict in verdicts), ())

    def hand_in(folder, notebooks):
        for name, cells in notebooks.items():
            path = tmp_path / folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            code = [{"cell_type": "code", "source": cell} for cell in cells or ()]
            path.write_text(json.dumps({"cells": code}) if cells else "{")
        return grade([tmp_path / folder], tmp_path / "out", assignment=quiz)

    monkeypatch.setattr("solutions.grading.batch.mark", mark)
    return hand_in


def verdicts(*given):
    return json.dumps([[v, ""] if isinstance(v, str) else v for v in given])


RIGHT = verdicts("correct", "correct", "correct")
NOTHING = verdicts("not attempted", "not attempted", "not attempted")


def test_a_damaged_second_file_does_not_put_a_zero_beside_the_mark(run, tmp_path):
    book = run("in", {"a.ipynb": [NOTHING], "a (1).ipynb": None, "b.ipynb": None})
    assert [(row.student, row.status) for row in book.rows] == [
        ("a", "graded"),
        ("a", "duplicate"),
        ("b", "unreadable"),
    ]
    assert "damaged" in book.rows[1].remarks
    said = [b"counts instead" in pages.feedback_page(book, row) for row in book.rows]
    assert said == [False, True, False]


def test_work_split_over_two_files_is_pointed_out(run):
    first = verdicts("correct", "wrong", "not attempted")
    second = verdicts("not attempted", "not attempted", "correct")
    book = run("in", {"a.ipynb": [first], "a (1).ipynb": [second]})
    assert book.rows[0].score == 2
    assert "Together they would score 3." in book.rows[0].remarks


def test_grading_only_the_late_work_keeps_the_earlier_marks(run, tmp_path):
    run("in", {"a.ipynb": [RIGHT]})
    before = (tmp_path / "out" / "grades.csv").read_bytes()
    with pytest.warns(RegressionWarning, match="name the earlier submissions"):
        run("late", {"b.ipynb": [RIGHT]})
    assert (tmp_path / "out" / "grades.earlier-1.csv").read_bytes() == before


def test_an_answer_checked_under_another_name_gets_a_note(run):
    checks = 'check("quiz-slope", mine)\ncheck("quiz-spread", quiz_spread, seed=3)'
    (row,) = run("in", {"a.ipynb": [NOTHING, checks]}).rows
    assert row.score == 0
    assert "not under its name in quiz-slope." in row.remarks


def test_the_class_page_quotes_the_option_and_counts_unanticipated_mistakes(run):
    sign, option = ["wrong", "It has the wrong sign."], ["wrong", "Per x.", "option a"]
    notebooks = {f"{name}.ipynb": [verdicts(sign, ["error", name], option)] for name in "ab"}
    page = pages.class_page(run("in", notebooks)).decode()
    assert ">2</td><td>It has the wrong sign." in page
    assert ">2</td><td>Went wrong in some other way." in page
    assert "<q>The slope</q>" in page


def test_the_class_page_groups_a_diagnosis_and_leaves_out_undefined_names(run):
    undefined = ["error", "Code cell 3 raised NameError: name 'np' is not defined."]
    notebooks = {
        f"{name}.ipynb": [
            verdicts(["wrong", f"In `{name}`", None, False, "a slip"], undefined, "correct")
        ]
        for name in "ab"
    }
    taught = pages.class_page(run("in", notebooks)).decode().partition("Submissions to look")[0]
    assert ">2</td><td><strong>A slip.</strong>" in taught
    assert "NameError" not in taught


def test_code_in_a_message_is_set_as_code_and_stays_text(run):
    book = run("in", {"a.ipynb": [verdicts(["wrong", "In `a<b`."], "correct", "correct")]})
    assert b"In <code>a&lt;b</code>." in pages.feedback_page(book, book.rows[0])


def test_a_spreadsheet_that_is_open_stops_the_run_before_anything_changes(
    run, tmp_path, monkeypatch
):
    run("in", {"a.ipynb": [NOTHING]})
    before = {path: path.read_bytes() for path in (tmp_path / "out").rglob("*.*") if path.is_file()}
    unlocked = Path.open

    def as_on_windows(path, mode="r", *more, **named):
        if path.name == "grades.csv" and mode != "rb":
            raise PermissionError
        return unlocked(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", as_on_windows)
    with pytest.raises(RegressionError, match=r"grades\.csv is open in another program"):
        run("in", {"a.ipynb": [RIGHT]})
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize("compiled", [True, False])
def test_kernels_use_the_bytecode_that_exists(tmp_path, monkeypatch, compiled):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.delenv("PYTHONPYCACHEPREFIX", raising=False)
    monkeypatch.setattr(kernel, "_compiled", lambda _: compiled)
    assert ("PYTHONPYCACHEPREFIX" in kernel._environment(tmp_path)) is not compiled
