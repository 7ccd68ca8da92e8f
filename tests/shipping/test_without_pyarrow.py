"""Python in a browser has no pyarrow, so the checker and the bundled data must not need it."""

import subprocess
import sys

SCRIPT = """
import sys
sys.modules["pyarrow"] = None

from solutions import check, datasets
from solutions.exercises import catalog

assert all(len(datasets.load(name)) for name in datasets.names())
assert datasets.load("nist/Filip")["x"][0] == -6.860120914
assert [e.id for e in catalog() if not check(e.id, e.solution)] == []
first = catalog()[0]
assert not check(first.id, first.misconceptions[0].answer)
"""


def test_every_solution_passes_and_every_table_loads():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
