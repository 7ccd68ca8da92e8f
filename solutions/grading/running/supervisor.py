"""Run a command, and end all that it started once it ends or the grader goes away.

A script, so that it starts quickly. It prints the command's process id. The grader holds its
standard input open, and the system closes that however the grader ends.
"""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

import psutil

_PR_SET_CHILD_SUBREAPER = 36


def main(command: list[str]) -> None:
    if sys.platform == "linux":
        # Orphans become our children, so even a daemon that a notebook starts can be found.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    nowhere = subprocess.DEVNULL
    child = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, start_new_session=True)
    over = threading.Event()

    def after(event: Callable[[], object]) -> None:
        event()
        over.set()

    for event in (child.wait, lambda: os.read(0, 1)):
        threading.Thread(target=after, args=(event,), daemon=True).start()
    with contextlib.suppress(OSError):
        print(child.pid, flush=True)
        over.wait()

    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    deadline = time.monotonic() + 30
    while (left := psutil.Process().children(recursive=True)) and time.monotonic() < deadline:
        for process in left:
            with contextlib.suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(left, timeout=0.2)


if __name__ == "__main__":
    main(sys.argv[1:])
