"""What one submission may use. docs/grading.md states the same figures."""

import math
from dataclasses import dataclass

from solutions.common.errors import RegressionError

MB = 2**20

NOTEBOOK_BYTES = 50 * MB
ZIP_BYTES = 2048 * MB
ZIP_ENTRIES = 20_000
ZIP_DEPTH = 3
OUTPUT_CHARACTERS = 10_000_000
FILE_BYTES = 200 * MB
OUTCOME_BYTES = 50 * MB


@dataclass(frozen=True)
class Limits:
    """Seconds for a cell or for the test of one answer, and megabytes for a notebook."""

    seconds: float = 20.0
    megabytes: int = 2048

    def __post_init__(self) -> None:
        if not 1 <= self.seconds < math.inf:
            raise RegressionError(f"--timeout must be 1 second or more, not {self.seconds:g}.")
        if self.megabytes < 300:
            raise RegressionError(f"--memory must be 300 megabytes or more, not {self.megabytes}.")

    @property
    def notebook_seconds(self) -> float:
        return 30 * self.seconds
