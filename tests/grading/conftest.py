from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from solutions.exercises.judging import Result
from solutions.grading.assignment import choose, read_assignment
from solutions.grading.grade import grade
from solutions.grading.handout import hand_out
from solutions.grading.marking import Marked
from solutions.grading.roster import read_export, read_roster
from tests.grading.course_sites import save_roster, zipped


@pytest.fixture(scope="module")
def quiz():
    return choose([str(Path(__file__).with_name("quiz.py"))], "quiz")


class Course:
    """An instructor's folder."""

    def __init__(self, folder, assignment):
        self.folder, self.assignment, self.marks = folder, assignment, folder / "marks"

    def assign(self, roster=None, **fields):
        path = roster and save_roster(roster, self.folder)
        assignment = replace(self.assignment, export=path and read_export(path), **fields)
        hand_out(assignment, self.folder / "handout", read_roster(path) if path else ())
        self.assignment = read_assignment(self.folder / "handout")

    def grade(self, entries=None, **options):
        if entries:
            (self.folder / "class.zip").write_bytes(zipped(entries))
        return grade([self.folder / "class.zip"], self.marks, assignment=self.assignment, **options)

    def enter(self, sheet, **cells):
        book = openpyxl.load_workbook(self.marks / "by-hand.xlsx")
        for place, value in cells.items():
            book[sheet][place] = value
        book.save(self.marks / "by-hand.xlsx")

    def sheet(self, name):
        return list(openpyxl.load_workbook(self.marks / "by-hand.xlsx")[name].values)[1:]


@pytest.fixture
def course(quiz, tmp_path, monkeypatch):
    """No kernel starts: a notebook's first cell says how many points it earns."""

    def mark(cells, keys, *_):
        points = int(cells[0]) if cells[0].isdecimal() else 4
        right = {"quiz-slope": points >= 2, "quiz-spread": points == 4}
        right["quiz-units"] = points in (1, 3, 4)
        ids = (key.exercise_id for key in keys)
        return Marked(tuple(Result(i, "correct" if right[i] else "wrong", "") for i in ids), ())

    monkeypatch.setattr("solutions.grading.batch.mark", mark)
    return Course(tmp_path, quiz)
