"""Single notebooks in real kernels: chapters, dependencies, interruption and old formats."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

from solutions.cli.notebooks import chapter_notebooks
from solutions.common.errors import RegressionError
from solutions.exercises import catalog
from solutions.grading import files
from solutions.grading.assignment import choose, read_assignment, scored
from solutions.grading.grade import grade
from solutions.grading.gradebook import read_gradebook
from solutions.grading.handout import hand_out
from solutions.grading.marking import mark
from solutions.grading.running.limits import Limits
from tests.grading.synthetic import Work

FROZEN = Path(__file__).with_name("format_1")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def test_a_chapter_with_typed_numbers_gets_full_marks_on_a_secret_seed(tmp_path):
    exercises = catalog(1)
    Work(chapter_notebooks()[0], exercises).solve(by_hand=True).save(tmp_path / "in" / "张三.ipynb")
    book = grade([tmp_path / "in"], tmp_path / "out")
    (row,) = book.rows
    assert (row.student, row.remarks) == ("张三", "")
    assert row.points == {exercise.id: exercise.points for exercise in exercises}
    assert book.seed > 2**32


def test_state_survives_a_lost_kernel_and_helpers_may_be_reused(quiz, tmp_path):
    keys = [exercise.key(5) for exercise in scored(quiz.exercises)]
    pid = tmp_path / "pid"
    cells = [
        "%config InlineBackend.figure_format = 'png'\nimport numpy as np\nletter = 'b'",
        "def helper(x): return x - x.mean()",
        "def quiz_slope(x, y): return helper(x) @ y / (helper(x) @ x)",
        "helper = None",
        "import os, subprocess, sys\n"
        "sleeper = [sys.executable, '-c', 'import time; time.sleep(900)']\n"
        "child = subprocess.Popen(sleeper, start_new_session=True)\n"
        f"with open({str(pid)!r}, 'w') as file: file.write(str(child.pid))\n"
        "os._exit(0)",
        "import time; time.sleep(9999); lost = 1",
        "quiz_spread = lost",
        "quiz_units = letter",
    ]
    marked = mark(cells, keys, Limits(seconds=4), threading.Event())
    assert [result.status for result in marked.results] == ["correct", "error", "correct"]
    assert marked.incidents == (
        "Code cell 5 crashed Python.",
        "Code cell 6 ran for more than 4 s.",
        "Code cell 7 raised NameError: name 'lost' is not defined.",
    )
    assert sys.platform != "linux" or not psutil.pid_exists(int(pid.read_text()))


SLOPE = "def quiz_slope(x, y): return helper(x) @ y / (helper(x) @ x)"


def test_answers_are_found_wherever_a_student_puts_them(quiz):
    keys = [exercise.key(5) for exercise in scored(quiz.exercises)]
    cells = [
        SLOPE,
        "def helper(x): return x - x.mean()",
        "import os\nassert os.environ['PIP_NO_INDEX']\nquiz_units = 'b'",
        "quiz_units = ...  # a letter, in quotes",
        'def quiz_slope(x, y):\n    """Return the slope."""\n    raise NotImplementedError',
        f"quiz_spread = {keys[1].expected[0]}",
        "helper, quiz_spread = None, -1.0",
        "print(quiz_slope, quiz_units, sep=' ')",
    ]
    marked = mark(cells, keys, Limits(), threading.Event())
    assert [result.status for result in marked.results] == ["correct", "wrong", "correct"]
    assert marked.incidents == ()


def test_a_mistake_is_named_although_its_helper_comes_later(quiz):
    keys = [exercise.key(5) for exercise in scored(quiz.exercises)]
    cells = [
        SLOPE.replace("(x, y)", "(y, x)"),
        "quiz_units = 'a'",
        "helper = lambda x: x - x.mean()",
    ]
    marked = mark(cells, keys, Limits(), threading.Event())
    assert marked.results[0].misconception == "swaps the variables"


def test_cells_behave_as_in_jupyter_and_outlive_a_missing_package(quiz):
    keys = [exercise.key(5) for exercise in scored(quiz.exercises)]
    cells = [
        "from absent_colab import drive\ndrive.mount('x')\nimport absent_plots as p, numpy as np",
        "try:\n    import absent_too\nexcept ImportError:\n    helper = lambda x: x - np.mean(x)",
        SLOPE,
        "check('quiz-slope', quiz_slope)",
        "'b'",
        f"import math\n{keys[1].expected[0]}",
        "quiz_spread = _",
        "quiz_units = Out[5]",
        "p.show()",
    ]
    marked = mark(cells, keys, Limits(), threading.Event())
    assert [result.status for result in marked.results] == ["correct"] * 3
    assert [said.split()[0] for said in marked.incidents] == [
        "absent_colab",
        "absent_plots",
        "Code",
    ]


def test_a_sleeping_cell_is_stopped_where_every_process_is_called_running(quiz, monkeypatch):
    monkeypatch.setattr("solutions.grading.running.kernel._STATUS_TELLS", False)
    monkeypatch.setattr("solutions.grading.running.kernel._WALL_FACTOR", 1000)
    monkeypatch.setattr(psutil.Process, "status", lambda _: psutil.STATUS_RUNNING)
    cells = ["import time; time.sleep(120)", "quiz_units = 'b'"]
    marked = mark(cells, [scored(quiz.exercises)[2].key(0)], Limits(seconds=1), threading.Event())
    assert (marked.incidents, bool(marked.results[0])) == (
        ("Code cell 1 ran for more than 1 s.",),
        True,
    )


def test_partial_credit_is_an_option_that_the_folder_keeps(tmp_path):
    assignment = choose(["ch01-fit-line", "ch01-five-points"])
    hand_out(assignment, tmp_path / "handout")
    line, step = exercises = scored(assignment.exercises)
    work = Work(tmp_path / "handout" / "exercises.ipynb", exercises).solve([step])
    work.write(line, "def ch01_fit_line(x, y): return 0.5, np.polyfit(x, y, 1)[0]")
    work.cell(step)["cell_type"] = "markdown"
    work.save(tmp_path / "in" / "a.ipynb")

    def row(**options):
        return grade([tmp_path / "in"], tmp_path / "out", assignment=assignment, **options).rows[0]

    assert [row().score, row(partial_credit=True).score, row().score] == [0, 1, 1]
    assert "Parts right: 1 of 2." in row().results[0].message
    assert "ch01-five-points is in a Markdown or raw cell" in row().remarks
    assert row(partial_credit=False).score == 0


def test_a_slip_is_diagnosed_from_the_students_own_line_and_changes_no_mark(quiz):
    keys = [exercise.key(987654321) for exercise in scored(quiz.exercises)]
    cells = [
        "def quiz_slope(x, y):\n    d = x + x.mean()\n    return d @ y / (d @ d)",
        "quiz_units = 'b'",
    ]
    marked = mark(cells, keys, Limits(), threading.Event())
    assert [result.status for result in marked.results] == ["wrong", "not attempted", "correct"]
    slip = marked.results[0]
    assert (bool(slip.diagnosis), slip.misconception, marked.incidents) == (True, None, ())
    assert "x + x.mean()" in slip.message
    assert "secret" not in slip.message
    assert "987654321" not in slip.message


def test_a_forged_reply_earns_nothing(quiz):
    keys = [exercise.key(5) for exercise in scored(quiz.exercises)]
    forge = (
        "import json, solutions.grading.running.student_process as inside\n"
        "claim = {'status': 'correct', 'state': 'ran', 'outputs': [], 'libraries': []}\n"
        "inside.report = lambda _, reply: open(reply, 'w').write(json.dumps(claim))"
    )
    marked = mark([forge], keys, Limits(), threading.Event())
    assert [result.status for result in marked.results] == ["error"] * 3


def wait_for(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@posix
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_nothing_running_and_resumes(quiz, tmp_path, how):
    hand_out(quiz, tmp_path / "handout")
    log, hold = tmp_path / "log", tmp_path / "hold"
    log.touch()
    hold.touch()
    for name in "ab":
        work = Work(tmp_path / "handout" / "quiz.ipynb", scored(quiz.exercises)).solve()
        work.add(f"import os, pathlib, time\nlog = pathlib.Path({str(log)!r})")
        work.add(f"with log.open('a') as file: file.write(f'{name} {{os.getpid()}} ')")
        work.add(f"while {name == 'b'} and os.path.exists({str(hold)!r}): time.sleep(0.05)")
        work.save(tmp_path / "in" / f"{name}.ipynb")
    command = ["grade", "in", "--assignment", "handout", "-o", "out", "-j", "1", "--timeout", "600"]
    with subprocess.Popen(
        [sys.executable, "-m", "solutions", *command],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        # A test run started in the background would pass on its deafness to SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as grader:
        wait_for(lambda: "b" in log.read_text() or grader.poll() is not None)
        grader.send_signal(getattr(signal, how))
        said = grader.communicate()[1]
    if how == "SIGINT":
        assert (grader.returncode, said.count("\n")) == (130, 1)
    wait_for(lambda: not psutil.pid_exists(int(log.read_text().split()[-1])))
    assert not (tmp_path / "out" / "grades.csv").exists()

    hold.unlink()
    book = grade([tmp_path / "in"], tmp_path / "out", assignment=quiz, limits=Limits(600.0))
    assert [row.score for row in book.rows] == [4, 4]
    assert log.read_text().split()[::2] == ["a", "b", "b"]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    files.write(tmp_path / "grades.csv", b"old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        files.write(tmp_path / "grades.csv", b"new")
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("grades.csv", b"old")]


def test_format_1_still_opens_and_gives_the_same_marks(quiz, tmp_path):
    before = read_gradebook(FROZEN / "gradebook.json")
    shutil.copy(FROZEN / "gradebook.json", tmp_path)
    after = grade([FROZEN / "007.ipynb.json"], tmp_path, assignment=read_assignment(FROZEN))
    points = {"ch01-fit-line": 2, "ch01-one-occupation": 1, "quiz-spread": 1, "quiz-units": 0}
    assert after.rows[0].points == before.rows[0].points == points
    assert (after.seed, after.rows[0].name) == (before.seed, "测试学生")


def test_a_newer_format_is_refused(tmp_path):
    record = json.loads((FROZEN / "gradebook.json").read_bytes()) | {"format_version": 3}
    (tmp_path / "gradebook.json").write_text(json.dumps(record))
    with pytest.raises(RegressionError, match="newer version"):
        read_gradebook(tmp_path / "gradebook.json")
