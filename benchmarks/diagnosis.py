"""How many model-written wrong answers get a diagnosis, and how long it takes.

    python -m benchmarks.diagnosis [tuning | held_out] [--show] [--no-source] [--typed]

Whether a diagnosis is true takes a reader: ``--show`` prints each message under its slip.
"""

import argparse
import contextlib
import io
import linecache
import runpy
import time
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solutions.exercises import check, exercise_data
from solutions.exercises.judging import Result, answer_name

CORPUS = Path(__file__).parents[1] / "tests" / "exercises" / "corpus"


def corpus(part: str) -> list[dict[str, str]]:
    """Each answer's exercise ``id``, its ``code``, and the ``kind`` and words of its ``slip``."""
    answers: list[dict[str, str]] = runpy.run_path(str(CORPUS / f"{part}.py"))["ANSWERS"]
    return answers


def run_cell(code: str, *, source: bool = True) -> dict[str, Any]:
    """The variables that a cell leaves. Like IPython, it keeps the source, unless told not to."""
    name = f"<cell {hash(code)} {source}>"
    if source:
        linecache.cache[name] = (len(code), None, code.splitlines(keepends=True), name)
    namespace = {"__name__": "__main__", "np": np, "pd": pd, "exercise_data": exercise_data}
    exec(compile(code, name, "exec"), namespace)
    return namespace


def checked(entry: dict[str, str], *, source: bool, typed: bool) -> tuple[Result, float]:
    """The result for one answer, and the processor time of its check."""
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        answer = run_cell(entry["code"], source=source)[answer_name(entry["id"])]
        if typed and isinstance(answer, float | tuple):
            answer = [float(f"{number:.4g}") for number in np.ravel(answer)]
        exercise_data(entry["id"])
        start = time.process_time()
        return check(entry["id"], answer), time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", default="held_out", choices=["tuning", "held_out"])
    parser.add_argument("--show", action="store_true", help="print every message")
    parser.add_argument("--no-source", action="store_true", help="define functions by exec")
    parser.add_argument("--typed", action="store_true", help="round values to 4 digits")
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    seconds = []
    for number, entry in enumerate(corpus(options.part)):
        result, taken = checked(entry, source=not options.no_source, typed=options.typed)
        seconds.append(taken)
        found = "listed" if result.misconception else "found" if result.diagnosis else "none"
        counts["passes" if result else found] += 1
        if options.show:
            print(f"{number} {entry['id']} [{entry['kind']}] {entry['slip']}")
            print(f"    {found} ({result.diagnosis}, {taken:.1f} s): {result.message}", flush=True)
    print(f"{len(seconds)} answers:", ", ".join(f"{n} {name}" for name, n in counts.most_common()))
    print(f"Seconds: median {np.median(seconds):.2f}, longest {max(seconds):.2f}")


if __name__ == "__main__":
    main()
