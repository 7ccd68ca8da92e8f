"""Round trips through nbgrader and otter, which must give the marks that we give."""

import json
import os
import subprocess
import sys
import zipfile
from importlib.metadata import PathDistribution, version
from pathlib import Path

import pytest

from solutions.grading.assignment import choose, scored
from solutions.grading.exports import to_nbgrader, to_otter
from solutions.grading.grade import grade
from tests.grading.synthetic import Work

BOOK = ["ch01-fit-line", "ch01-slope-error", "ch01-five-points"]


@pytest.fixture(scope="module")
def assignment():
    return choose([*BOOK, str(Path(__file__).with_name("quiz.py"))], "week-1")


def answer(path, assignment):
    """Right, a misconception, untouched, then right with a warning, right and wrong."""
    exercises = scored(assignment.exercises)
    line, error, _, slope, spread, units = exercises
    work = Work(path, exercises).solve([line, spread]).err(error).err(units)
    noisy = "warnings.warn('noise'); logging.info('more'); return np.polyfit(x, y, 1)[0]"
    logs = "import logging, warnings\nlogging.basicConfig(level=logging.INFO)"
    work.write(slope, f"{logs}\ndef quiz_slope(x, y): {noisy}", right=True)
    assert list(work.points.values()) == [2, 0, 0, 2, 1, 0]
    return work


def run(folder, *command):
    # Their kernel is whichever python comes first on the path.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [sys.executable, "-m", *command],
        cwd=folder,
        env=os.environ | {"PATH": path, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_nbgrader(assignment, tmp_path):
    api = pytest.importorskip("nbgrader.api")
    to_nbgrader(assignment, tmp_path)
    run(tmp_path, "nbgrader", "generate_assignment", "week-1")
    released = tmp_path / "release" / "week-1" / "week-1.ipynb"
    assert "secret" not in released.read_text("utf-8").lower()
    assert "require(" not in released.read_text("utf-8")
    work = answer(released, assignment)
    handed_in = work.save(tmp_path / "submitted" / "synthetic" / "week-1" / "week-1.ipynb")
    source = tmp_path / "source" / "week-1" / "week-1.ipynb"
    Work(source, ()).save(tmp_path / "submitted" / "source" / "week-1" / "week-1.ipynb")
    patient = [
        "--Execute.timeout=900",
        "--Execute.startup_timeout=900",
        "--Execute.iopub_timeout=90",
    ]
    run(tmp_path, "nbgrader", "autograde", "week-1", *patient)
    with api.Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        grades = book.find_submission_notebook("week-1", "week-1", "synthetic").grades
        theirs = {entry.name: entry.score for entry in grades}
        assert book.find_submission("week-1", "source").score == 9
    assert theirs == work.points == grade([handed_in], tmp_path / "ours").rows[0].points


def test_otter(assignment, tmp_path):
    pytest.importorskip("otter")
    to_otter(assignment, tmp_path)
    work = answer(tmp_path / "week-1.ipynb", assignment)
    handed_in = work.save(tmp_path / "in" / "synthetic.ipynb")
    run(tmp_path, "otter", "run", "-a", "autograder.zip", "-o", ".", "--no-logo", str(handed_in))
    tests = json.loads((tmp_path / "results.json").read_bytes())["tests"]
    theirs = {test["name"]: test["score"] for test in tests if "score" in test}
    assert theirs == work.points == grade([handed_in], tmp_path / "ours").rows[0].points
    assert any("You divided RSS" in t["output"] or "RSS by n" in t["output"] for t in tests)

    with zipfile.ZipFile(tmp_path / "autograder.zip") as bundle:
        (name,) = [name for name in bundle.namelist() if name.endswith(".whl")]
        assert f"/autograder/source/{name}" in bundle.read("environment.yml").decode()
        for package in ("numpy", "pandas", "scipy"):
            assert f"{package}=={version(package)}" in bundle.read("environment.yml").decode()
        with zipfile.ZipFile(bundle.open(name)) as wheel:
            wheel.extractall(tmp_path / "site")
    installed = PathDistribution(next((tmp_path / "site").glob("*.dist-info")))
    assert any(need.startswith("numpy") for need in installed.requires)
    assert "solutions/exercises/standalone_checks.py" in map(str, installed.files)
