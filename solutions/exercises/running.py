"""Run an answer and record what it did as plain data. Nothing here knows the right answer."""

import linecache
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from types import FrameType
from typing import Any, Literal, NoReturn, TypedDict

from solutions.exercises.plain_values import Plain, to_plain, unpack

_LIBRARIES = ("solutions", "statsmodels", "sklearn")
_HARMLESS = (
    *(
        "solutions._",
        "solutions.common.errors",
        "solutions.common.exports",
        "solutions.common.moved_modules",
    ),
    *("solutions.datasets", "solutions.io", "solutions.grading"),
)
_AT = ", at line "
_ENGINE = (__name__, "solutions.exercises.model")


class Output(TypedDict, total=False):
    """What one call gave: a value or an error."""

    value: Plain
    error: str


class Outcome(TypedDict):
    """What an answer did on every problem, and the libraries that it leant on."""

    state: Literal["ran", "blank", "not a function"]
    outputs: list[Output]
    libraries: list[str]


def read_value(answer: object) -> Outcome:
    """The outcome of an answer that is a value."""
    if answer is ... or answer is None:
        return Outcome(state="blank", outputs=[], libraries=[])
    return Outcome(state="ran", outputs=[{"value": to_plain(answer)}], libraries=[])


def run_function(answer: object, problems: Sequence[Plain], *, watch: bool = True) -> Outcome:
    """The outcome of an answer that is a function, called on a fresh copy of each problem."""
    if answer is ... or answer is None:
        return Outcome(state="blank", outputs=[], libraries=[])
    if not callable(answer):
        return Outcome(state="not a function", outputs=[], libraries=[])
    # The book's own solutions and misconceptions live in `solutions`, and are not calls into it.
    watch &= not str(getattr(answer, "__module__", "")).startswith("solutions.exercises.chapters")
    outputs: list[Output] = []
    libraries: set[str] = set()
    untouched = 0
    for number, problem in enumerate(problems):
        arguments = unpack(problem)
        try:
            # Watching slows every call, and one problem shows who does the work.
            with _staying(), _watching(libraries) if watch and number == 0 else nullcontext():
                result = answer(*arguments)
            outputs.append({"value": to_plain(result)})
        except (Exception, SystemExit) as error:
            untouched += isinstance(error, NotImplementedError) and not str(error)
            said = f"{type(error).__name__}: {error}".removesuffix(": ")
            outputs.append({"error": said[:200].rstrip(". ") + _place(error, answer)})
    state: Literal["blank", "ran"] = "blank" if untouched == len(problems) else "ran"
    return Outcome(state=state, outputs=outputs, libraries=sorted(libraries))


def outputs_of(function: object, problems: Sequence[Plain]) -> list[Output]:
    """What an author's function gives, with nothing of its source in an error."""
    outputs = run_function(function, problems, watch=False)["outputs"]
    return [Output(error=o["error"].partition(_AT)[0]) if "error" in o else o for o in outputs]


def _place(error: BaseException, answer: object) -> str:
    """The last line of the student's own that ran."""
    home = getattr(answer, "__globals__", None)
    frames = [pair for pair in traceback.walk_tb(error.__traceback__) if pair[0].f_globals is home]
    if not frames:
        return ""
    frame, line = frames[-1]
    text = linecache.getline(frame.f_code.co_filename, line).strip()
    return f"{_AT}{line}" + (f", `{text[:70]}{'…' if text[70:] else ''}`" if text else "")


def refuse_exit() -> NoReturn:
    """Stands in for IPython's ``ask_exit``, which would end the kernel and lose its variables."""
    raise SystemExit("exit() was called")


@contextmanager
def _staying() -> Iterator[None]:
    """Make ``exit()`` in a notebook an error of the answer."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    before = getattr(shell, "ask_exit", None)
    if shell is None or before is None:
        yield
        return
    shell.ask_exit = refuse_exit
    try:
        yield
    finally:
        shell.ask_exit = before


@contextmanager
def _watching(found: set[str]) -> Iterator[None]:
    """Collect the regression libraries whose code runs, under whatever name it was imported."""

    def observe(frame: FrameType, event: str, _: object) -> None:
        if event != "call":
            return
        module = str(frame.f_globals.get("__name__"))
        library = module.partition(".")[0]
        relevant = library in _LIBRARIES and library not in found and module not in _ENGINE
        if relevant and _called_by_answer(frame):
            found.add(library)

    before: Callable[..., Any] | None = sys.getprofile()
    if before is not None and not callable(before):
        yield  # A profiler written in C holds the hook, and could not be put back.
        return
    sys.setprofile(observe)
    try:
        yield
    finally:
        sys.setprofile(before)


def _called_by_answer(frame: FrameType) -> bool:
    """False for the code that an import statement runs, or that loads data."""
    caller: FrameType | None = frame
    while caller is not None:
        module, code = str(caller.f_globals.get("__name__")), caller.f_code
        if code is run_function.__code__ and caller.f_locals["watch"]:
            break
        loads = (module, code.co_name) == ("solutions.exercises.checking", "exercise_data")
        if loads or module.startswith(("importlib", *_HARMLESS)):
            return False
        caller = caller.f_back
    return frame.f_code.co_name != "__getattr__"
