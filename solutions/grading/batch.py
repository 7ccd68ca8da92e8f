"""Mark many notebooks at once, keeping each result as it comes so that a run can resume."""

import hashlib
import json
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

from solutions.exercises.judging import Key, Result
from solutions.grading import files
from solutions.grading.marking import Marked, mark
from solutions.grading.running.limits import Limits

Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class Job:
    """A notebook's code, and all else that its marks depend on."""

    cells: Sequence[str]
    keys: Sequence[Key]
    limits: Limits

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(vars(self), default=vars).encode()).hexdigest()[:32]


def _recall(path: Path) -> Marked | None:
    try:
        record = files.read_record(path, "progress")
        results = tuple(Result(**r) for r in record["results"])
        # Without its parts, a result serves only if no mark was lost.
        stored = record.get("parts", {}) if all(results) else record["parts"]
        parts = {name: (right, count) for name, (right, count) in stored.items()}
        return Marked(results, tuple(record["incidents"]), parts)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def mark_all(jobs: Sequence[Job], store: Path, workers: int, progress: Progress) -> list[Marked]:
    """The marks of every job. One that ``store`` has seen is not run again."""
    distinct = {job.digest: job for job in jobs}
    done = {name: found for name in distinct if (found := _recall(store / f"{name}.json"))}
    stop = threading.Event()

    def work(job: Job) -> None:
        marked = mark(job.cells, job.keys, job.limits, stop)
        files.write_record(store / f"{job.digest}.json", "progress", asdict(marked))
        done[job.digest] = marked

    def report() -> None:
        progress(sum(job.digest in done for job in jobs), len(jobs))

    report()
    pool = ThreadPoolExecutor(workers)
    try:
        waiting = [job for name, job in distinct.items() if name not in done]
        for future in as_completed([pool.submit(work, job) for job in waiting]):
            future.result()
            report()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    return [done[job.digest] for job in jobs]
