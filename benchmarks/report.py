"""The report's time from file to page, and how often its findings are right.

``python -m benchmarks.report`` prints both tables of docs/report.md. Add ``time`` or ``advice``
for one of them.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from threadpoolctl import threadpool_limits

from benchmarks.harness import correlated
from benchmarks.planted import CLEAN, FAULTS, FORMULA, simulate, warned
from solutions.io.spreadsheets import write
from solutions.report.analysis import analyze

ROWS, GOAL, SIZES = 1_000_000, 30, (30, 100, 400)
SEEDS, CLEAN_SEEDS = 100, 300


def command_time(table: pd.DataFrame, *flags: str) -> tuple[float, float]:
    """The processor and clock seconds of the whole command, imports included."""
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "data.csv").open("wb") as file:
            write(table.round(5), file, ".csv")
        command = [sys.executable, "-m", "solutions", "report", "data.csv", "y ~ .", "-o", "r.html"]
        before, start = psutil.Process().cpu_times(), time.perf_counter()
        subprocess.run([*command, *flags], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        after = psutil.Process().cpu_times()
    used = after.children_user - before.children_user
    return used + after.children_system - before.children_system, time.perf_counter() - start


def speed() -> None:
    """Time the command on simulated files of a million rows."""
    print("| Predictors | Processor | Clock | Goal |\n|---|---|---|---|")
    for k, faulty in ((10, False), (10, True), (20, False)):
        X, y = correlated(ROWS, k)
        table = pd.DataFrame(X).add_prefix("x").assign(y=y)
        job, flags = f"{k} numbers", []
        if faulty:
            table["group"] = np.random.default_rng(1).choice(list("abcde"), ROWS)
            table["y"] += X[:, 0] ** 2
            table.loc[7, "y"] = 9999
            job, flags = f"{job} and a factor; a curve, an outlier, `--save`", ["--save", "out.csv"]
        processor, clock = command_time(table, *flags)
        verdict = "met" if processor < GOAL else "MISSED"
        print(f"| {job} | {processor:.1f} s | {clock:.1f} s | {GOAL} s, {verdict} |", flush=True)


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
