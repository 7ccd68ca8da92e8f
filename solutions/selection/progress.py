"""Showing how a long search is going, and stopping it without losing its work."""

import sys
import time
from collections.abc import Callable
from types import TracebackType
from typing import TypeAlias

from solutions.common.errors import RegressionError

Display: TypeAlias = bool | Callable[[str], object]

_QUIET_SECONDS, _REFRESH_SECONDS = 2.0, 0.25


class Progress:
    """A line on standard error once a search has run for a while; or each line to a function.

    As a context it absorbs Ctrl-C and sets ``interrupted``, but only in a search that has begun to
    report. So a loop over many quick searches can still be stopped.
    """

    def __init__(self, display: Display = False) -> None:
        if not (isinstance(display, bool) or callable(display)):
            raise RegressionError(f"progress must be True, False or a function, not {display!r}.")
        self.interrupted = False
        self._display, self._long, self._width = display, False, 0
        self._due = time.monotonic() + _QUIET_SECONDS

    def report(self, line: str) -> None:
        """Say where the search stands."""
        if callable(self._display):
            self._long = True
            self._display(line)
        elif time.monotonic() >= self._due:
            self._long, self._due = True, time.monotonic() + _REFRESH_SECONDS
            if self._display:
                self._width = max(self._width, len(line))
                print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
        self.interrupted = self._long and isinstance(error, KeyboardInterrupt)
        return self.interrupted
