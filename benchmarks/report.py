"""The report's time from file to page, and how often its findings are right.

``python -m benchmarks.report`` prints both tables of docs/report.md. Add ``time`` or ``advice``
for one of them.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from threadpoolctl import threadpool_limits

from benchmarks.harness import correlated
from benchmarks.planted import CLEAN, FAULTS, FORMULA, simulate, warned
from solutions.io.spreadsheets import write
from solutions.report.analysis import analyze

ROWS, GOAL, WIDE_GOAL, SIZES = 1_000_000, 30, 10, (30, 100, 400)
SEEDS, CLEAN_SEEDS = 100, 300


def command_time(table: pd.DataFrame, formula: str, *flags: str) -> float:
    """The processor seconds of the whole command, imports included."""
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "data.csv").open("wb") as file:
            write(table.round(5), file, ".csv")
        command = [sys.executable, "-m", "solutions", "report", "data.csv", formula, "-o", "r.html"]
        before = psutil.Process().cpu_times()
        subprocess.run([*command, *flags], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        after = psutil.Process().cpu_times()
    used = after.children_user - before.children_user
    return used + after.children_system - before.children_system


def jobs() -> Iterator[tuple[str, pd.DataFrame, list[str], int]]:
    """Each simulated file's description, its table, the command's arguments and the goal."""
    rng, rows = np.random.default_rng(1), np.arange(ROWS)
    for k in (20, 10):
        X, y = correlated(ROWS, k)
        table = pd.DataFrame(X).add_prefix("x").assign(y=y)
        yield f"{ROWS:,} rows of {k} predictors", table, ["y ~ ."], GOAL
    faulty = table.assign(group=rng.choice(list("abcde"), ROWS), y=y + X[:, 0] ** 2)
    faulty.loc[7, "y"] = 9999
    job = "the same and a factor; a curve, an outlier, `--save`"
    yield job, faulty, ["y ~ .", "--save", "out.csv"], GOAL
    effects = rng.standard_normal(ROWS)[rows // 20]
    panel = table.assign(firm=rows // 20, year=2000 + rows % 20, y=y + effects)
    yield "the same 10 in a panel of 50,000 units", panel, ["y ~ . - firm - year"], GOAL
    walks = table.cumsum().assign(t=rows)
    yield "the same 10 as random walks", walks, ["y ~ . - t"], GOAL
    wide = pd.DataFrame(rng.integers(0, 9, (20, 9000))).add_prefix("x").rename(columns={"x0": "y"})
    yield "20 rows of 9,000 columns, `y ~ x1`", wide, ["y ~ x1"], WIDE_GOAL


def speed() -> None:
    """Time the command on large simulated files."""
    print("| File | Processor | Goal |\n|---|---|---|")
    for job, table, arguments, goal in jobs():
        used = command_time(table, *arguments)
        print(
            f"| {job} | {used:.1f} s | {goal} s, {'met' if used < goal else 'MISSED'} |", flush=True
        )


def advice() -> None:
    """The share of simulated tables with a warning on the planted fault, and on anything else."""
    print(f"| Planted | {' | '.join(f'n = {n}' for n in SIZES)} |\n|---{'|---' * len(SIZES)}|")
    for fault in (*CLEAN, *FAULTS):
        cells, topic = [], FAULTS.get(fault)
        seeds = range(SEEDS if topic else CLEAN_SEEDS)
        for n in SIZES:
            found = [warned(analyze(FORMULA, simulate(fault, n, seed))) for seed in seeds]
            right = f"{np.mean([topic in topics for topics in found]):.0%}" if topic else "–"
            cells.append(f"{right} / {np.mean([bool(topics - {topic}) for topics in found]):.0%}")
        print(f"| {fault} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        for name in sys.argv[1:] or ("time", "advice"):
            {"time": speed, "advice": advice}[name]()
