"""``read_table`` against ``pandas.read_csv``, which makes none of its checks, on simulated files.

The goal is at most twice pandas' time on a million rows, and 2 s on 9,000 columns.
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv as arrow_csv

from benchmarks.harness import report, timed
from solutions import read_table

ROWS = 1_000_000


def tables() -> Iterator[tuple[str, dict[str, Any]]]:
    """Each kind of clean table, as a description and its columns."""
    rng = np.random.default_rng(0)
    exact = {f"x{j}": rng.normal(size=ROWS) for j in range(10)}
    short = {name: values.round(3) for name, values in exact.items()}
    few = dict(list(short.items())[:6])
    yield "10 columns of 17 digits", exact
    yield "10 columns of 3 decimals", short
    yield "10 columns of whole numbers", {name: rng.integers(0, 500, ROWS) for name in exact}
    gaps = {name: pa.array(values, mask=rng.random(ROWS) < 0.05) for name, values in short.items()}
    yield "10 columns, 5% missing", gaps
    factors = {
        "region": rng.choice(["North", "South", "East", "West Coast"], ROWS),
        "sex": rng.choice(["female", "male"], ROWS),
    }
    yield "6 of numbers, 2 factors", few | factors
    yield "6 of numbers, 1 factor in Chinese", few | {"省": rng.choice(["北京", "黑龙江"], ROWS)}
    days = np.datetime64("2020-01-01") + rng.integers(0, 1500, ROWS)
    ids = np.char.add("S", np.arange(ROWS).astype(str))
    yield "6 of numbers, 2 factors, ids, dates", few | factors | {"id": ids, "day": days}
    moments = np.datetime64("2020-01-01T00:00:00") + np.arange(ROWS)
    yield "6 of numbers, distinct timestamps", few | {"time": moments}


def main() -> None:
    """Print a row for each table, after checking that both readers give the same values."""
    pa.set_cpu_count(1)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "table.csv")
        for job, columns in tables():
            arrow_csv.write_csv(
                pa.table(columns), file, arrow_csv.WriteOptions(quoting_style="none")
            )
            ours, table = timed(partial(read_table, file))
            peer, expected = timed(lambda: pd.read_csv(file))
            pd.testing.assert_frame_equal(table, expected, rtol=1e-12)
            report(job, ours, peer, goal=0.5)
        rng = np.random.default_rng(0)
        for kind, values in (("numbers", np.arange(9)), ("labels", ["AA", "Aa", "aa"])):
            wide = pd.DataFrame(rng.choice(values, (20, 9000))).add_prefix("x")
            wide.to_csv(file, index=False)
            seconds, table = timed(partial(read_table, file))
            pd.testing.assert_frame_equal(table, wide)
            print(f"20 rows and 9,000 columns of {kind}: {seconds:.2g} s")


if __name__ == "__main__":
    main()
