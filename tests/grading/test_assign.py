"""Handing out notebooks."""

import itertools
import json

import nbformat
import pandas as pd
import pytest

from solutions.common.errors import RegressionError
from solutions.exercises import catalog, check, hint, registry, show_solution
from solutions.exercises.checking import check_against
from solutions.exercises.source import snippet
from solutions.grading.assignment import choose, read_assignment
from solutions.grading.handout import hand_out
from solutions.grading.student import Student


def test_a_chapter_has_stubs_checks_and_hints_but_no_solutions(tmp_path):
    hand_out(choose(["1"]), tmp_path)
    notebook = nbformat.read(tmp_path / "chapter-01.ipynb", 4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    for exercise in catalog(1, derivations=True):
        assert exercise.statement in text
        assert exercise.hints[0] in text
        assert exercise.explanation not in text
    for exercise in catalog(1):
        assert f'check("{exercise.id}", {exercise.name})' in text
        if exercise.kind in ("function", "value"):
            assert snippet(exercise.reference).body.splitlines()[-1] not in text


def test_no_students_number_passes_for_another(quiz, tmp_path):
    hand_out(quiz, tmp_path, [Student(f"s{i}") for i in range(60)])
    seeds = [0] + [student.seeds["quiz-spread"] for student in read_assignment(tmp_path).students]
    answers = {seed: registry.find("quiz-spread").answers(seed)[0] for seed in seeds}
    assert len(answers) == 61
    for mine, theirs in itertools.product(seeds, seeds):
        typed = float(f"{answers[theirs]:.4g}")
        key = registry.find("quiz-spread").key(mine)  # check would also search for the slip.
        assert bool(check_against(key, typed)) == (mine == theirs)


def test_a_late_student_changes_nobody_elses_notebook(quiz, tmp_path):
    hand_out(quiz, tmp_path, [Student("b"), Student("../c", "<b>$x$")])
    before = {path.name: path.read_bytes() for path in tmp_path.glob("*.ipynb")}
    hand_out(quiz, tmp_path, [Student("a"), Student("b"), Student("../c", "<b>$x$")])
    after = {path.name: path.read_bytes() for path in tmp_path.glob("*.ipynb")}
    assert before.items() < after.items()
    assert sorted(after) == ["quiz-a.ipynb", "quiz-b.ipynb", "quiz-c.ipynb"]
    assert r"&lt;b&gt;\$x\$" in "".join(json.loads(after["quiz-c.ipynb"])["cells"][0]["source"])


def test_work_in_the_folder_is_never_overwritten(quiz, tmp_path):
    hand_out(quiz, tmp_path)
    with pytest.raises(RegressionError, match="another assignment"):
        hand_out(choose(["1"]), tmp_path)
    (tmp_path / "quiz.ipynb").write_text("edited")
    with pytest.raises(RegressionError, match="exists and differs"):
        hand_out(quiz, tmp_path)
    assert (tmp_path / "quiz.ipynb").read_text() == "edited"


def test_an_own_exercise_checks_itself_without_its_file(quiz, tmp_path, monkeypatch):
    hand_out(quiz, tmp_path, [Student("007")])
    assert "secret" not in (tmp_path / "quiz-007.ipynb").read_text("utf-8").lower()
    monkeypatch.setattr(registry, "_added", {})
    names = {}
    for cell in nbformat.read(tmp_path / "quiz-007.ipynb", 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    assert check("quiz-spread", pd.Series(names["sample"]).std())
    assert check("quiz-spread", names["sample"].std()).message == "You divided by n."
    assert check("quiz-slope", lambda x, y: names["np"].polyfit(x, y, 1)[0])
    assert "Rescale x." in hint("quiz-units")
    assert "instructor" in show_solution("quiz-slope")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1", "defines no exercise"),
        ("x = 1\ny = nothing", "line 2: NameError"),
        ("def f(:", "SyntaxError"),
        (
            "from solutions.exercises.authoring import *\n"
            "d = derivation('ch01-mine', title='', statement='', hints=[], solution='')",
            "belong to the book",
        ),
    ],
)
def test_a_faulty_file_of_exercises_is_named(tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(RegressionError, match=message):
        choose([str(tmp_path / "mine.py")])
