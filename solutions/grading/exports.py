"""The same assignment for nbgrader, and for otter (Gradescope)."""

import base64
import hashlib
import importlib.metadata
import io
import json
import secrets
import sys
import tempfile
import textwrap
import zipfile
from pathlib import Path

from solutions.common.errors import RegressionError
from solutions.exercises.cells import new_cell
from solutions.exercises.model import PUBLIC_SEED, Computed, FunctionExercise, Scored
from solutions.exercises.source import snippet, solution_source
from solutions.exercises.standalone_checks import seal
from solutions.grading import files
from solutions.grading.assignment import Assignment, scored
from solutions.grading.handout import notebook_bytes, student_notebook

_PINNED = ("numpy", "pandas", "scipy")


def _test(exercise: Scored, namespace: str) -> tuple[str, str]:
    """What a test needs first, and the line that tests."""
    preamble = "from solutions.exercises.outside import require\n"
    if exercise.chapter:
        return preamble, f'require("{exercise.id}", {namespace})'
    seed = secrets.randbits(62) if exercise.kind == "function" else PUBLIC_SEED
    preamble += f'\nsealed = """\n{seal(exercise, seed)}"""\n'
    return preamble, f'require("{exercise.id}", {namespace}, sealed)'


def _with_solution(exercise: Scored, stub: str) -> str:
    """An answer cell from which nbgrader cuts the solution."""
    code, indent = f"{exercise.name} = {json.dumps(exercise.solution, default=str)}", ""
    if isinstance(exercise, FunctionExercise):
        source = snippet(exercise.reference)
        stub, indent = stub.rpartition("\n")[0], "    "
        body = f"{source.header(exercise.name)}\n{source.body}".removeprefix(stub)
        code = "\n\n".join([*source.helpers, textwrap.dedent(body).strip("\n")])
    elif isinstance(exercise, Computed):
        code = solution_source(exercise)
    return f"{stub}\n" + textwrap.indent(f"### BEGIN SOLUTION\n{code}\n### END SOLUTION", indent)


def to_nbgrader(assignment: Assignment, folder: Path) -> str:
    """Write the source notebook into an nbgrader course folder."""
    exercises = {exercise.id: exercise for exercise in scored(assignment.exercises)}
    notebook = student_notebook(assignment)
    plain = {"schema_version": 3, "grade": False, "solution": False, "locked": False, "task": False}
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        mark = cell.metadata["regbook"]
        if mark["role"] == "answer":
            cell.source = _with_solution(exercises[mark["exercise"]], cell.source)
            cell.metadata["nbgrader"] = plain | {"grade_id": cell.id, "solution": True}
        elif mark["role"] == "check":
            exercise = exercises[mark["exercise"]]
            test = "\n".join(_test(exercise, "globals()"))
            source = (
                "# This cell carries the points. Do not delete it.\n"
                f"### BEGIN HIDDEN TESTS\n{test}\n### END HIDDEN TESTS"
            )
            graded = {"grade_id": exercise.id, "grade": True, "locked": True}
            metadata = plain | graded | {"points": exercise.points}
            cells.append(new_cell("code", "test", exercise.id, source, nbgrader=metadata))
    notebook.cells = cells
    (stem,) = files.file_names([assignment.name])
    path = folder / "source" / files.on_disk(stem) / files.on_disk(f"{stem}.ipynb")
    files.write_new({path: notebook_bytes(notebook)})
    return (
        f"Wrote {path}, which holds the solutions. For the students' version, run in {folder}:\n"
        f"  nbgrader generate_assignment {stem}"
    )


def _wheel() -> tuple[str, bytes]:
    """This very package as a wheel, so that the autograder marks with the same exercises."""
    distribution = importlib.metadata.distribution("regbook")
    release, package = f"regbook-{distribution.version}", Path(__file__).parents[1]
    contents = {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in sorted(package.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    info = f"{release}.dist-info"
    contents[f"{info}/METADATA"] = (distribution.read_text("METADATA") or "").encode()
    contents[f"{info}/WHEEL"] = (
        b"Wheel-Version: 1.0\nGenerator: regbook\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    )
    record, buffer = "", io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in contents.items():
            wheel.writestr(name, content)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
            record += f"{name},sha256={digest.decode()},{len(content)}\n"
        wheel.writestr(f"{info}/RECORD", f"{record}{info}/RECORD,,\n")
    return f"{release}-py3-none-any.whl", buffer.getvalue()


def to_otter(assignment: Assignment, folder: Path) -> str:
    """Write the students' notebook, and the autograder that Gradescope and ``otter run`` take."""
    try:
        generate = importlib.import_module("otter.generate").main
    except ImportError:
        raise RegressionError("--format otter needs otter: pip install otter-grader") from None
    wheel_name, wheel = _wheel()
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        for exercise in scored(assignment.exercises):
            preamble, call = _test(exercise, "env")
            (root / f"{exercise.name}.py").write_text(
                f"from otter.test_files import test_case\n\n{preamble}\n"
                f'OK_FORMAT = False\nname = "{exercise.id}"\npoints = {exercise.points}\n\n\n'
                f"@test_case()\ndef test_answer(env):\n    {call}\n",
                "utf-8",
            )
        # statsmodels and scikit-learn are there so that a call to them is flagged, not a crash.
        needs = [f"/autograder/source/{wheel_name}", "statsmodels", "scikit-learn"]
        # A seed's data rest on these, so the autograder must have the versions that the class has.
        needs += [f"{name}=={importlib.metadata.version(name)}" for name in _PINNED]
        (root / "requirements.txt").write_text("\n".join(needs), "utf-8")
        generate(
            tests_dir=scratch,
            output_path=str(root / "autograder.zip"),
            requirements=str(root / "requirements.txt"),
            python_version="{}.{}".format(*sys.version_info),
            no_config=True,
            no_environment=True,
        )
        with zipfile.ZipFile(root / "autograder.zip", "a") as archive:
            archive.writestr(wheel_name, wheel)
        bundle = (root / "autograder.zip").read_bytes()
    (stem,) = files.file_names([assignment.name])
    path = folder / files.on_disk(f"{stem}.ipynb")
    notebook = notebook_bytes(student_notebook(assignment))
    files.write_new({path: notebook, folder / "autograder.zip": bundle})
    return (
        f"Wrote {path} for the students, and {folder / 'autograder.zip'} for Gradescope or otter."
    )
