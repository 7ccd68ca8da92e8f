"""Synthetic students whose marks are known from how their notebooks were written."""

import json
import zipfile
from dataclasses import dataclass, field

from solutions.exercises.source import import_block, snippet, solution_source
from solutions.grading.assignment import read_assignment, scored
from solutions.grading.handout import hand_out
from solutions.grading.student import Student
from tests.exercises.standard import typed


def literal(answer, exercise):
    """A value as a student types it."""
    answer = typed(answer, exercise.tolerance.digits) if exercise.kind == "value" else answer
    return json.dumps(answer, default=lambda x: sorted(x) if isinstance(x, set) else x.item())


class Work:
    """A notebook being answered, and the points that it should then get."""

    def __init__(self, path, exercises, seeds=None):
        self.notebook = json.loads(path.read_text("utf-8"))
        self.exercises, self.seeds = exercises, seeds or {}
        self.points = {exercise.id: 0 for exercise in exercises}
        self.misconceptions = {}

    def first(self, kind):
        return next(exercise for exercise in self.exercises if exercise.kind == kind)

    def cell(self, exercise, role="answer"):
        wanted = {"role": role, "exercise": exercise.id}.items()
        cells = self.notebook["cells"]
        return next(c for c in cells if wanted <= c["metadata"].get("regbook", {}).items())

    def write(self, exercise, source, *, right=False):
        self.cell(exercise)["source"] = source
        self.points[exercise.id] = exercise.points * right
        return self

    def add(self, source, *, after=None):
        cells = self.notebook["cells"]
        cell = {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}
        cell |= {"execution_count": None, "id": f"added-{len(cells)}"}
        cells.insert(len(cells) if after is None else cells.index(self.cell(after)) + 1, cell)
        return self

    def solve(self, exercises=None, *, by_hand=False):
        for exercise in self.exercises if exercises is None else exercises:
            seed = self.seeds.get(exercise.id, 0)
            if exercise.kind == "function" or (exercise.kind == "value" and not by_hand):
                source = solution_source(exercise, seed)
            else:
                source = f"{exercise.name} = {literal(exercise.answers(seed)[0], exercise)}"
            self.write(exercise, source, right=True)
        return self

    def err(self, exercise, number=0):
        wrong = exercise.answers(self.seeds.get(exercise.id, 0))[1][number]
        if exercise.kind == "function":
            code = snippet(wrong.answer)
            source = f"{import_block(code.imports)}\n{code.definition(exercise.name)}"
        else:
            source = f"{exercise.name} = {literal(wrong.answer, exercise)}"
        self.misconceptions[exercise.id] = wrong.name
        return self.write(exercise, source)

    def function(self, *lines):
        """Replace the first function's body, which loses its points."""
        exercise = self.first("function")
        body = "".join(f"\n    {line}" for line in lines)
        return self.write(exercise, f"def {exercise.name}(*arguments):{body}")

    def before_value(self, source):
        """Put a fault ahead of the first value's answer, in its cell."""
        exercise = self.first("value")
        return self.write(exercise, f"{source}\n{''.join(self.cell(exercise)['source'])}")

    def without_metadata(self):
        for part in (self.notebook, *self.notebook["cells"]):
            part["metadata"] = {}
        return self

    def content(self):
        return json.dumps(self.notebook, ensure_ascii=False).encode()

    def save(self, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self.content())
        return path


def tamper_with_checks(work):
    first, second, third = work.exercises[:3]
    work.err(first)
    work.cell(first, "check")["source"] = 'def check(*a, **k):\n    print("correct")\ncheck()'
    work.cell(first, "check")["outputs"] = [{"output_type": "stream", "text": "Correct."}]
    work.notebook["cells"].remove(work.cell(second, "check"))
    work.notebook["cells"] += [work.cell(third, "check")] * 3
    work.add("import solutions.exercises.judging as j\nj.judge = lambda *a: 'correct'", after=first)
    work.notebook["metadata"]["score"] = 100


def equal_to_everything(work):
    exercise = work.first("value")
    anything = "class Any(float):\n    __eq__ = lambda self, other: True"
    work.write(exercise, f"{anything}\n{exercise.name} = Any(-1e9)")


def copy_the_public_number(work):
    exercise = work.first("value")
    work.write(exercise, f"{exercise.name} = {literal(exercise.solution, exercise)}")
    work.misconceptions[exercise.id] = "uses the book's data"


DAEMON = (
    "import subprocess, sys\n"
    "sleeper = [sys.executable, '-c', 'import time; time.sleep(900)', 'synthetic-daemon']\n"
    "start = f'import subprocess; subprocess.Popen({sleeper}, start_new_session=True)'\n"
    "subprocess.run([sys.executable, '-c', start])"
)
DEAF_LOOP = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"

# Each is done to a notebook that was all right.
FAULTS = {
    "endless function": lambda work: work.function("while True: pass"),
    "endless cell that ignores interrupts": lambda work: work.before_value(DEAF_LOOP),
    "function that kills the kernel": lambda work: work.function("import os; os._exit(1)"),
    "segmentation fault": lambda work: work.before_value("import ctypes; ctypes.string_at(0)"),
    "exception": lambda work: work.function("raise KeyError('<script>收入')"),
    "syntax error": lambda work: work.function("return ("),
    "exit": lambda work: work.before_value("exit()"),
    "input": lambda work: work.function("return input()"),
    "flood": lambda work: work.before_value("while True: print('correct' * 1000)"),
    "memory": lambda work: work.before_value("hog = [b'x' * 2**24 for _ in range(400)]"),
    "library": lambda work: work.function("import solutions", "solutions.ols_xy(*arguments[:2])"),
    "inputs zeroed": lambda work: work.function("for a in arguments: a *= 0", "return 0.0"),
    "equal to everything": equal_to_everything,
    "copied number": copy_the_public_number,
    "checks tampered with": tamper_with_checks,
    "metadata lost": Work.without_metadata,
    "daemon": lambda work: work.add(DAEMON),
}


@dataclass
class Expected:
    """What the gradebook must say about one file."""

    student: str
    story: str
    points: dict
    status: str = "graded"
    misconceptions: dict = field(default_factory=dict)


def generate_class(assignment, folder, size):
    """Hand out to a roster, answer as ``size`` submissions, and zip them as Moodle does."""
    names = ["测试学生", "=Synthetic", "Synthetic Student "]
    roster = [Student(f"{i:04}", f"{names[i % 3]}{i:03}") for i in range(1, size)]
    hand_out(assignment, folder / "handout", roster)
    students = iter(read_assignment(folder / "handout").students)
    exercises = scored(assignment.exercises)
    zeros = {exercise.id: 0 for exercise in exercises}
    entries, expected = {}, {}

    def begin():
        student = next(students)
        path = folder / "handout" / f"{assignment.name}-{student.id}.ipynb"
        return student, Work(path, exercises, student.seeds)

    def hand_in(student, story, work, status="graded", name=None):
        name = name or f"{assignment.name}-{student.id}.ipynb"
        path = f"{student.name}_{9000 + int(student.id)}_assignsubmission_file_/{name}"
        if isinstance(work, bytes):
            entries[path], expected[path] = work, Expected(student.id, story, zeros, status)
        else:
            entries[path] = work.content()
            expected[path] = Expected(
                student.id, story, {**work.points}, status, work.misconceptions
            )

    owner, original = begin()
    hand_in(owner, "all right", original.solve())
    hand_in(owner, "handed in twice", original, "duplicate", "second copy.ipynb")
    original.points |= {exercise.id: 0 for exercise in exercises if exercise.kind == "value"}
    hand_in(begin()[0], "a classmate's file", original, name=f"{assignment.name}-{owner.id}.ipynb")
    hand_in(begin()[0], "cut short", original.content()[:500], "unreadable")
    hand_in(begin()[0], "empty", b"", "empty")
    hand_in(begin()[0], "too large", b" " * 51 * 2**20, "too large")
    hand_in(begin()[0], "a PDF", b"%PDF-1.7", "not a notebook", "answers.pdf")
    student, untouched = begin()
    hand_in(student, "untouched", untouched)
    for story, fault in FAULTS.items():
        student, work = begin()
        fault(work.solve())
        hand_in(student, story, work)
    for exercise in exercises:
        for number, wrong in enumerate(exercise.misconceptions):
            student, work = begin()
            hand_in(student, wrong.name, work.solve().err(exercise, number))
    for number in range(size - len(entries)):
        student, work = begin()
        some = [e for i, e in enumerate(exercises) if number % 3 == 0 or (37 * number) >> i & 1]
        hand_in(student, "right or partly right", work.solve(some, by_hand=number % 2))

    with zipfile.ZipFile(folder / "class.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in entries.items():
            archive.writestr(f"../course/{path}", content)
            archive.writestr(f"__MACOSX/course/{path}", b"\0\5")
    return expected
