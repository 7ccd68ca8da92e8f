"""Grade a generated class of 100 with known marks: ``python -m benchmarks.grading``.

It fails unless every row is exact. The target is 3 minutes on 2 cores, and with ``--against``
at most 1.25 times the processor time of another checkout.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

import psutil

from solutions.grading.assignment import choose
from solutions.grading.gradebook import read_gradebook

SIZE = 100
TARGET_SECONDS = 180
TARGET_RATIO = 1.25


def measure(folder: Path, chapter: str, jobs: int) -> tuple[bool, float]:
    """Whether every row is exact, and the processor time of grading."""
    generate_class = import_module("tests.grading.synthetic").generate_class
    expected = generate_class(choose([chapter]), folder, SIZE)
    command = ["grade", "class.zip", "--assignment", "handout", "-o", "marks", "-j", str(jobs)]
    start, before = time.perf_counter(), os.times()
    subprocess.run([sys.executable, "-m", "solutions", *command], cwd=folder, check=True)
    wall, after = time.perf_counter() - start, os.times()

    rows = read_gradebook(folder / "marks" / "gradebook.json").rows
    exact = 0
    for row in rows:
        want = expected[row.file]
        named = {r.exercise_id: r.misconception for r in row.results if r.misconception}
        same = (row.student, row.points, row.status) == (want.student, want.points, want.status)
        if same and want.misconceptions.items() <= named.items():
            exact += 1
        else:
            print(f"Expected {want}\n but got {row}")
    left = sum(
        "synthetic-daemon" in (p.info["cmdline"] or ()) for p in psutil.process_iter(["cmdline"])
    )
    print(f"Exact rows:     {exact} of {len(expected)}")
    print(f"Processes left: {left}")
    seconds = sum(after[2:4]) - sum(before[2:4])
    print(f"CPU time:       {seconds:.0f} s")
    print(f"Wall time:      {wall:.0f} s, {jobs} at a time (target {TARGET_SECONDS} s on 2 cores)")
    return exact == len(rows) == len(expected) == SIZE and not left, seconds


def measure_other(checkout: Path, chapter: str, jobs: int) -> float:
    """The processor time that another checkout's own benchmark reports."""
    command = [sys.executable, "-m", "benchmarks.grading", f"--chapter={chapter}", f"--jobs={jobs}"]
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    said = subprocess.check_output(command, cwd=checkout, env=environment, text=True)
    return float(said.partition("CPU time:")[2].split()[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chapter", default="1")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the class")
    parser.add_argument("--against", type=Path, help="a checkout to compare with")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        passed, seconds = measure(options.keep or Path(scratch), options.chapter, options.jobs)
    if options.against:
        other = measure_other(options.against, options.chapter, options.jobs)
        print(f"CPU time ratio: {seconds / other:.2f} of {other:.0f} s (target {TARGET_RATIO})")
        passed = passed and seconds <= TARGET_RATIO * other
    sys.exit(not passed)


if __name__ == "__main__":
    main()
