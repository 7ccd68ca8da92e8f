"""The student's side of grading: it starts the kernel, and reports what an answer does.

Problems arrive and outcomes leave as JSON. The grading seed and the right results never come here.
"""

import io
import json
import sys
from pathlib import Path
from typing import Any

from solutions.grading.running import missing_imports
from solutions.grading.running.limits import FILE_BYTES, OUTPUT_CHARACTERS

_shell: Any = None


class TooMuchOutputError(Exception):
    """A cell has printed more than the limit."""


class _Counter(io.TextIOBase):
    """Stands in for standard output: nobody reads it, so it is only counted."""

    encoding = "utf-8"
    written = 0

    def write(self, text: str) -> int:
        self.written += len(text)
        if self.written > OUTPUT_CHARACTERS:
            self.reset()
            raise TooMuchOutputError(f"more than {OUTPUT_CHARACTERS:,} characters were printed")
        return len(text)

    def reset(self) -> None:
        self.written = 0


def prepare(shell: Any, missing_packages: str) -> None:
    """Make ``exit()`` and a flood of output into errors of the one cell."""
    global _shell
    from solutions.exercises.running import refuse_exit

    _shell, counter = shell, _Counter()
    shell.ask_exit = refuse_exit
    shell.events.register("pre_execute", counter.reset)
    sys.stdout = sys.stderr = counter
    # A cell's value is kept, but nobody looks at it, so it need not be drawn.
    shell.displayhook.compute_format_data = lambda value: ({}, {})
    missing_imports.install(shell.ast_transformers, missing_packages)


def report(request: str, reply: str) -> None:
    """Run the answer that the file ``request`` names, and write its outcome to ``reply``."""
    from solutions.exercises.running import read_value, run_function

    asked = json.loads(Path(request).read_bytes())
    if "diagnose" in asked:
        from solutions.exercises.diagnosis import for_grading

        Path(reply).write_text(json.dumps(for_grading.reply(asked["diagnose"], _shell.user_ns)))
        return
    answer = _shell.user_ns.get(asked["name"])
    if asked["problems"] is None:
        outcome = read_value(answer)
    else:
        outcome = run_function(answer, asked["problems"], watch=asked["watch"])
    Path(reply).write_bytes(json.dumps(outcome).encode())


def launch() -> None:
    """Become an IPython kernel."""
    if sys.platform != "win32":
        import resource

        for kind, most in ((resource.RLIMIT_FSIZE, FILE_BYTES), (resource.RLIMIT_CORE, 0)):
            hard = resource.getrlimit(kind)[1]
            limit = most if hard == resource.RLIM_INFINITY else min(most, hard)
            resource.setrlimit(kind, (limit, limit))
    # Nobody debugs or completes code here, and importing these is a third of a kernel's start.
    sys.modules.update(dict.fromkeys(["debugpy", "jedi"]))  # type: ignore[arg-type]
    from ipykernel.kernelapp import IPKernelApp

    IPKernelApp.launch_instance()
