"""One handout for everybody and secret handouts, answered as a student would."""

import json
from dataclasses import replace

import nbformat
import numpy as np
import pytest

from solutions.common.errors import RegressionError
from solutions.exercises import check, registry
from solutions.grading.assignment import choose, scored
from solutions.grading.own_data import seed_for
from tests.grading.conftest import Course
from tests.grading.course_sites import scoring
from tests.grading.synthetic import Work


def opened(course, student_id, monkeypatch):
    """The handout with an id typed in, and its variables on a machine that lacks our file."""
    work = Work(course.folder / "handout" / "quiz.ipynb", scored(course.assignment.exercises))
    names = {}
    with monkeypatch.context() as patch:
        patch.setattr(registry, "_added", {})
        for cell in work.notebook["cells"]:
            cell["source"] = "".join(cell["source"]).replace('ID = ""', f'ID = "{student_id}"')
            if cell["cell_type"] == "code":
                exec(cell["source"], names)
        spread = float(np.std(names["sample"], ddof=1))
        assert course.assignment.secret or check("quiz-spread", spread, seed=names["MY_SEED"])
    return work.write(work.first("value"), f"quiz_spread = {spread}"), names


@pytest.mark.parametrize("secret", [False, True])
def test_a_typed_id_draws_the_data_and_the_account_decides_whose_count(
    quiz, tmp_path, monkeypatch, secret
):
    course = Course(tmp_path, quiz)
    course.assign("canvas", one_handout=True, secret=secret)
    assert [path.name for path in (tmp_path / "handout").glob("*.ipynb")] == ["quiz.ipynb"]
    assert "S7001" not in (tmp_path / "handout" / "quiz.ipynb").read_text("utf-8")
    typed = {"501": " s7001", "502": "S7001", "503": "bo2"}
    entries = {
        f"a_{account}_8{account}_quiz.ipynb": opened(course, text, monkeypatch)[0].content()
        for account, text in typed.items()
    }
    book = course.grade(entries)
    assert [row.points["quiz-spread"] for row in book.rows] == [1, 0, 1]
    assert "'S7001', is not yours" in book.rows[1].remarks
    assert "loads other data" in book.rows[1].results[1].message


def test_an_id_may_be_typed_without_its_leading_zeros(course):
    course.assign("registry", one_handout=True)
    typed = {"cell_type": "code", "source": "STUDENT_ID = 7"}
    assert course.grade({"007.ipynb": scoring(4, typed)}).rows[0].remarks == ""


def test_the_books_values_follow_the_typed_id(course):
    course.assignment = choose(["ch01-market-slope"], "quiz")
    course.assign("moodle 3", one_handout=True)
    cells = nbformat.read(course.folder / "handout" / "quiz.ipynb", 4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    with pytest.raises(RegressionError, match="Type your id"):
        exec(code, {})
    drawn = []
    for student in ("7001", "7002", "7001"):
        exec(code.replace('ID = ""', f"ID = {student}"), names := {})
        drawn.append(list(names["days"].index))
    assert drawn[0] == drawn[2] != drawn[1]
    # Handouts rest on this number: 1 + the first 4 bytes of the SHA-256 of "quiz/7001".
    assert seed_for("7001", "quiz") == 1 + 0x95E37348


def test_a_secret_handout_holds_only_statements_stubs_and_data(course, tmp_path):
    (tmp_path / "plot.py").write_text(
        "import matplotlib.pyplot as plt\nfrom solutions.exercises.authoring import *\n"
        "def fan():\n    plt.plot([1, 2])\n    print('A table')\n    plt.show()\n"
        "q = choice('own-plot', title='T', statement='S', exhibit=fan, alt='A line',"
        " hints=['Nudge'], explanation='E', options=[right('a'), wrong('b', 'Because')])"
    )
    files = [*map(str, course.assignment.own_files), str(tmp_path / "plot.py")]
    course.assignment = replace(choose(files, "quiz"), secret=True)
    course.assign()
    notebook = nbformat.read(tmp_path / "handout" / "quiz.ipynb", 4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    for help_ in ("check", "Hint", "Centre first", "register", "ecret", "plt.", "Because"):
        assert help_ not in text
    (data,) = (cell.source for cell in notebook.cells if cell.metadata.regbook.role == "data")
    exec(data, names := {})
    assert (
        json.loads(names["data_for_quiz_spread"]) == registry.find("quiz-spread").key(0).problems[0]
    )
    (shown,) = (cell for cell in notebook.cells if cell.get("attachments"))
    assert "A table" in shown.source
