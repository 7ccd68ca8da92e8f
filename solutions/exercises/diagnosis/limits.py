"""Keep edited code from hanging, filling memory or printing, with no signal, thread or process."""

import gc
import math
import operator
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

MOST_STEPS = 200_000
_LARGEST = 1_000_000
_LONGEST_SIDE = 1500
_MOST_RECORDED = 60
_MOST_REMEMBERED = 3000
# A whole number among their arguments says how much they build.
_BUILDERS = frozenset(
    """eye identity ones zeros empty full arange linspace vander tile repeat tri pad diag range
    matrix_power factorial comb perm pow round outer kron""".split()  # noqa: SIM905
)
# LAPACK prints to the terminal, or never returns, when these are given NaN or infinity.
_DECOMPOSITIONS = frozenset(
    """lstsq svd svdvals pinv polyfit cond matrix_rank eig eigh eigvals eigvalsh orth
    null_space""".split()  # noqa: SIM905
)
_COSTLY = frozenset({"ppf", "isf", "cdf", "sf", "corrcoef", "cov", "qr"})
_turn = threading.RLock()


class OverBudget(BaseException):
    """Stops edited code. It is no ``Exception``, so that the code does not catch it."""


def clock() -> float:
    """The processor time of this thread, so that a busy machine gives the same diagnosis."""
    return time.perf_counter() if sys.platform == "emscripten" else time.thread_time()


class Guard:
    """What edited code calls at each loop, call, power and assignment."""

    def __init__(self) -> None:
        self.steps, self.most_steps, self.deadline = 0, MOST_STEPS, 0.0
        self.largest = _LARGEST
        self.assigned: list[Any] = []
        self._results: dict[Any, tuple[Any, Any]] = {}

    def start(self, most_steps: int, deadline: float) -> None:
        self.steps, self.most_steps, self.deadline = 0, most_steps, deadline
        self.assigned = []

    def allow(self, arguments: Sequence[Any]) -> None:
        """Leave room for arrays a few times as long as the arguments."""
        longest = max(
            (len(each) for each in arguments if hasattr(each, "shape") and each.shape), default=0
        )
        self.largest = max(_LARGEST, (3 * longest) ** 2)

    def step(self) -> bool:
        self.steps += 1
        if self.steps > self.most_steps or (self.steps % 8 == 0 and clock() > self.deadline):
            self.most_steps = 0
            raise OverBudget
        return True

    def keep(self, value: Any) -> Any:
        """Note a value that the code has computed, unless it has grown too large."""
        if isinstance(value, np.ndarray):
            # One more step may broadcast a long axis against itself.
            size = max(value.size, max(value.shape, default=0) ** 2)
        elif isinstance(value, int):
            size = value.bit_length() ** 2
        else:
            size = len(value) if isinstance(value, list | tuple | str) else 0
        if size > self.largest:
            raise OverBudget
        if len(self.assigned) < _MOST_RECORDED:
            self.assigned.append(value)
        return value

    def copies(self, value: Any) -> Any:
        if isinstance(value, int | np.integer) and value > _LARGEST:
            raise OverBudget
        return value

    def exponent(self, value: Any) -> Any:
        if isinstance(value, int) and value > 200:
            raise OverBudget
        return value

    def call(self, function: Any) -> Any:
        """The function, or one that looks at its arguments first or remembers its results."""
        name = getattr(function, "__name__", None)
        if name == "norm":
            return partial(_if_finite, function)
        if name in _BUILDERS:
            return partial(_within_size, function)
        module = getattr(function, "__module__", None) or ""
        if module.startswith(("numpy", "scipy")):
            is_costly = name in _DECOMPOSITIONS or name in _COSTLY
        else:
            is_costly = module.startswith("solutions.") and ".exercises" not in module
        return partial(self._once, function) if is_costly else function

    def _once(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """Most edits leave most fits alone, and a fit costs more than all else."""
        given = (*arguments, *keywords.values())
        key = (function, *keywords, *map(_identity, given))
        if key not in self._results:
            if clock() > self.deadline:
                raise OverBudget
            if len(self._results) > _MOST_REMEMBERED:
                self._results.clear()
            call = _if_finite if function.__name__ in _DECOMPOSITIONS else operator.call
            # The arguments are kept so that no other object takes the id of one.
            self._results[key] = _copied(call(function, *arguments, **keywords)), given
        return _copied(self._results[key][0])


def _identity(value: Any) -> object:
    if type(value) is np.ndarray and value.dtype.kind != "O":
        return value.shape, value.dtype, value.tobytes()
    if isinstance(value, int | float | str | None):
        return type(value), value
    return id(value) if type(value).__module__.startswith("solutions.") else pickle.dumps(value)


def _copied(result: Any) -> Any:
    if isinstance(result, tuple):
        return getattr(result, "_make", tuple)(map(_copied, result))
    return result.copy() if hasattr(result, "copy") else result


def _within_size(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    given = (*arguments, *keywords.values())
    sides = (side for item in given for side in (item if type(item) is tuple else [item]))
    longest = _LARGEST if function is range else _LONGEST_SIDE
    if any(isinstance(side, int | np.integer) and abs(int(side)) > longest for side in sides):
        raise OverBudget
    if function.__name__ in ("outer", "kron") and math.prod(map(np.size, arguments)) > _LARGEST:
        raise OverBudget
    return function(*arguments, **keywords)


def _if_finite(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    for item in (*arguments, *keywords.values()):
        if isinstance(item, list | tuple) or hasattr(item, "shape"):
            values = np.asarray(item, dtype=float)
            if not np.abs(values).max(initial=0) < 1e150:
                raise FloatingPointError
    with np.errstate(invalid="raise", divide="raise"):
        return _within_size(function, *arguments, **keywords)


class _Muted:
    """A stream that drops what one thread writes."""

    def __init__(self, stream: Any) -> None:
        self._stream, self._thread = stream, threading.get_ident()

    def write(self, text: str) -> Any:
        return len(text) if threading.get_ident() == self._thread else self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def quietly() -> Iterator[None]:
    """No output and no warnings. Threads take turns, since both are settings of the process."""
    with _turn, warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        streams = sys.stdout, sys.stderr
        sys.stdout, sys.stderr = map(_Muted, streams)
        # The search makes many small nodes, and each collection would walk the whole notebook.
        collects = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            sys.stdout, sys.stderr = streams
            if collects:
                gc.enable()


def until(deadline: float) -> Callable[[object], bool]:
    """A test for ``itertools.takewhile``."""
    return lambda _: clock() < deadline
