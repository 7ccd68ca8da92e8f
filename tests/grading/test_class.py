"""A small class with every fault, graded once from a course site's zip."""

import csv
import io
import tempfile

import psutil
import pytest

from solutions.common.errors import RegressionWarning
from solutions.grading.assignment import read_assignment
from solutions.grading.grade import grade
from solutions.grading.gradebook import read_gradebook
from solutions.grading.running.limits import Limits
from tests.grading.synthetic import FAULTS, generate_class

SEED = 987654321
LIMITS = Limits(seconds=4, megabytes=500)
SIZE = 30


@pytest.fixture(scope="module")
def course(quiz, tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    expected = generate_class(quiz, folder, SIZE)
    options = {"assignment": read_assignment(folder / "handout"), "limits": LIMITS, "workers": 2}
    steps = []
    with tempfile.TemporaryDirectory() as scratch, pytest.MonkeyPatch.context() as patch:
        patch.setattr(tempfile, "tempdir", scratch)
        book = grade(
            [folder / "class.zip"],
            folder / "marks",
            seed=SEED,
            progress=lambda *step: steps.append(step),
            **options,
        )
        left = list(folder.joinpath(scratch).iterdir())
    rows = {expected[row.file].story: row for row in book.rows}
    return locals()


def test_every_mark_is_exact(course):
    got = {row.file: (row.student, row.points, row.status) for row in course["book"].rows}
    assert len(got) == len(course["book"].rows) == SIZE
    assert got == {file: (e.student, e.points, e.status) for file, e in course["expected"].items()}
    assert FAULTS.keys() <= course["rows"].keys()


def test_each_misconception_is_named(course):
    for row in course["book"].rows:
        named = {r.exercise_id: r.misconception for r in row.results if r.misconception}
        assert named == course["expected"][row.file].misconceptions


@pytest.mark.parametrize(
    ("story", "reason"),
    [
        ("endless function", "quiz-slope: Your answer ran for more than 4 s"),
        ("endless cell that ignores interrupts", "ran for more than 4 s"),
        ("function that kills the kernel", "crashed Python"),
        ("segmentation fault", "crashed Python"),
        ("syntax error", "SyntaxError"),
        ("exit", "exit() was called"),
        ("input", "StdinNotImplementedError"),
        ("flood", "10,000,000 characters"),
        ("memory", "500 MB of memory"),
        ("library", "Flagged: calls a library in quiz-slope"),
        ("a classmate's file", "handed out to 0001"),
        ("handed in twice", "Duplicate"),
        ("cut short", "damaged"),
        ("empty", "empty"),
        ("too large", "50 MB"),
        ("a PDF", "not a notebook"),
        ("untouched", "No exercise was attempted"),
    ],
)
def test_the_reason_is_given(course, story, reason):
    assert reason in course["rows"][story].remarks


def test_no_process_or_folder_is_left(course):
    running = [p.info["cmdline"] or [] for p in psutil.process_iter(["cmdline"])]
    assert not [c for c in running if course["scratch"] in " ".join(c)]
    assert course["left"] == []
    assert not (course["folder"].parent / "course").exists()


def test_progress_runs_to_the_end(course):
    done, totals = zip(*course["steps"], strict=True)
    assert list(done) == sorted(done)
    assert (done[0], done[-1]) == (0, totals[-1]) == (0, SIZE - 4)


def test_the_spreadsheet_keeps_chinese_and_holds_no_formula(course):
    content = (course["folder"] / "marks" / "grades.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert len(rows) == SIZE
    assert {"测试学生003", "'=Synthetic001"} <= {row["name"] for row in rows}
    assert not [cell for row in rows for cell in row.values() if cell.startswith(tuple("=+-@"))]
    first = [rows[0][name] for name in ("student", "score", "out_of", "quiz-slope", "status")]
    assert first == ["0001", "4", "4", "2", "graded"]


def test_feedback_holds_no_solution_seed_markup_or_classmate(course):
    folder = course["folder"] / "marks" / "feedback"
    pages = {story: (folder / row.page).read_text("utf-8") for story, row in course["rows"].items()}
    assert len(list(folder.iterdir())) == SIZE
    for page in pages.values():
        assert "secret" not in page.lower()
        assert str(SEED) not in page
        assert "<script" not in page
    assert "&lt;script&gt;收入" in pages["exception"]
    assert "You divided by n." in pages["divides by n"]
    assert "handed out" not in pages["a classmate's file"]


def test_the_class_page_counts_misconceptions_worst_exercise_first(course):
    page = (course["folder"] / "marks" / "class.html").read_text("utf-8")
    # The student with that misconception, and the one who tampered with the checks.
    assert ">2</td><td><strong>Swaps the variables.</strong> You regressed x on y." in page
    counted = [e for e in course["expected"].values() if e.status == "graded"]
    right = {i: sum(bool(e.points[i]) for e in counted) for i in counted[0].points}
    assert f"{len(counted)} of {SIZE} submissions counted" in page
    assert page.index(f"<small>{min(right, key=right.get)}") < page.index("<small>quiz-units")
    assert f"{round(100 * right['quiz-units'] / len(counted))}% right" in page


def test_a_second_run_starts_no_kernel_and_keeps_an_edited_spreadsheet(course, monkeypatch):
    monkeypatch.setattr("solutions.grading.marking.Kernel", None)
    marks = course["folder"] / "marks"
    before = (marks / "grades.csv").read_bytes()
    (marks / "grades.csv").write_bytes(before + b"a remark")
    with pytest.warns(RegressionWarning, match="had been edited"):
        again = grade([course["folder"] / "class.zip"], marks, **course["options"])
    assert again == course["book"] == read_gradebook(marks / "gradebook.json")
    assert (marks / "grades.csv").read_bytes() == before
    assert (marks / "grades.edited-1.csv").read_bytes() == before + b"a remark"
