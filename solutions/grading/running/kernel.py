"""A fresh IPython kernel in a folder of its own, under limits of time and memory."""

import atexit
import contextlib
import importlib.util
import json
import os
import re
import secrets
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import psutil
import zmq
from jupyter_client.connect import write_connection_file
from jupyter_client.session import Session

from solutions.common.errors import RegressionError
from solutions.grading.running.limits import MB, OUTCOME_BYTES, Limits
from solutions.grading.submission import clean

_INSIDE = "__import__('solutions.grading.running.student_process', fromlist=['_'])"
_OPTIONS = (
    "--HistoryManager.enabled=False",
    "--InteractiveShell.xmode=Minimal",
    "--IPKernelApp.capture_fd_output=False",
    "--IPythonKernel._execute_sleep=0",
)
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_POLL_MILLISECONDS = 100
_CENSUS_SECONDS = 0.4
_START_SECONDS = 300
_GRACE_SECONDS = 1.0
# On macOS and Windows psutil calls a sleeping process running, so only its use of the processor
# tells. Below this share of the time, which covers a kernel's own threads, it is asleep.
_STATUS_TELLS = sys.platform == "linux"
_IDLE_SHARE = 0.02
# Whatever the system says of a process, the clock has the last word.
_WALL_FACTOR = 30
_LOCK = threading.Lock()


def _compiled(package: str) -> bool:
    """Whether an installed package has bytecode, which a folder of our own would hide."""
    spec = importlib.util.find_spec(package)
    return bool(spec and spec.cached and Path(spec.cached).exists())


@cache
def _bytecode_folder() -> tempfile.TemporaryDirectory[str]:
    """Where bytecode may not be kept beside its source, each kernel would compile SciPy anew."""
    folder = tempfile.TemporaryDirectory(prefix="regbook-bytecode-", ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    return folder


def _environment(root: Path) -> dict[str, str]:
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("JPY_", "COV_"))}
    environment |= dict.fromkeys(_THREADS, "1") | dict.fromkeys(("TMPDIR", "TEMP"), str(root))
    environment |= {"IPYTHONDIR": str(root), "MPLBACKEND": "agg", "PYTHONUTF8": "1"}
    # A forgotten `%pip install -U numpy` must not change what the rest of the class is marked with.
    environment |= {"PIP_NO_INDEX": "1", "PIP_DRY_RUN": "1"}
    if not _compiled("scipy") and environment.pop("PYTHONDONTWRITEBYTECODE", "") != "":
        with _LOCK:
            environment.setdefault("PYTHONPYCACHEPREFIX", _bytecode_folder().name)
    return environment


class StoppedError(Exception):
    """The whole run is being stopped."""


@dataclass(frozen=True)
class Failure:
    """Why some code did not finish. It is ``severe`` if running it again would cost as much."""

    reason: str
    severe: bool = True


class Kernel:
    """Only its shell channel is connected, so whatever it displays is dropped unread."""

    def __init__(self, limits: Limits, stop: threading.Event) -> None:
        self.seconds = self._next_census = 0.0
        self._limits, self._stop = limits, stop
        self._stack = contextlib.ExitStack()
        try:
            self._start()
        except BaseException:
            self.close()
            raise

    def _start(self) -> None:
        keep = self._stack.enter_context
        self._root = root = Path(
            keep(tempfile.TemporaryDirectory(prefix="regbook-", ignore_cleanup_errors=True))
        )
        (root / "work").mkdir()
        # A socket's path may be about 100 bytes long.
        by_file = sys.platform != "win32" and len(os.fsencode(root)) < 90
        key = secrets.token_hex().encode()
        connection, info = write_connection_file(
            str(root / "kernel.json"),
            transport="ipc" if by_file else "tcp",
            ip=str(root / "k") if by_file else "127.0.0.1",
            key=key,
        )
        # The kernel must find this very package, however the grader found it.
        launch = (
            f"import sys; sys.path.append({str(Path(__file__).parents[3])!a}); {_INSIDE}.launch()"
        )
        command = [sys.executable, "-c", launch, "-f", connection, *_OPTIONS]
        self._supervisor = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("supervisor.py")), *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=keep((root / "log").open("wb")),
            cwd=root / "work",
            env=_environment(root),
            start_new_session=True,
        )
        self._processes: list[psutil.Process] = []
        self._stack.callback(self._end_processes)
        assert self._supervisor.stdout is not None
        with contextlib.suppress(psutil.Error, ValueError):
            self._processes = [psutil.Process(int(self._supervisor.stdout.readline()))]

        self._session = Session(key=key)
        self._socket: zmq.Socket[bytes] = keep(zmq.Context.instance().socket(zmq.DEALER))
        self._socket.setsockopt(zmq.LINGER, 0)
        self._socket.setsockopt(zmq.MAXMSGSIZE, OUTCOME_BYTES)
        separator = "-" if by_file else ":"
        self._socket.connect(f"{info['transport']}://{info['ip']}{separator}{info['shell_port']}")
        prepare = f"{_INSIDE}.prepare(get_ipython(), {str(root / 'missing')!a})"
        reply = self._wait(self._send(prepare, silent=True), _START_SECONDS)
        if isinstance(reply, str) or reply["status"] != "ok":
            said = (root / "log").read_text("utf-8", "replace").strip().rpartition("\n")[2]
            raise RegressionError(
                f"A Python kernel did not start ({clean(said or reply)}). No mark is affected: "
                "check that ipykernel is installed, and run the command again."
            )

    @property
    def alive(self) -> bool:
        return self._supervisor.poll() is None

    def missing_packages(self) -> set[str]:
        """Those whose import was passed over."""
        try:
            with (self._root / "missing").open(encoding="utf-8", errors="replace") as file:
                return {clean(name, 60) for name in file.read(1000).split()}
        except OSError:
            return set()

    def run(self, code: str, *, silent: bool = False) -> Failure | None:
        """Run a cell. After a severe failure the kernel may no longer be alive.

        Unless it is ``silent``, its value becomes ``_`` and an entry of ``Out``, as in Jupyter.
        """
        request = self._send(code, silent=silent)
        reply = self._wait(request, self._limits.seconds)
        if isinstance(reply, dict):
            if reply.get("status") == "ok":
                return None
            # Python 3.13 has a private name for the syntax error of an unfinished cell.
            name = str(reply.get("ename")).replace("_IncompleteInputError", "SyntaxError")
            error = clean(f"{name}: {reply.get('evalue')}").rstrip(":. ")
            error = re.sub(r"\(\d+\.py, line", "(line", error)
            return Failure(f"raised {error}", severe=False)
        interrupted = reply.startswith("ran for") and sys.platform != "win32"
        if interrupted:
            with contextlib.suppress(psutil.Error):
                self._processes[0].send_signal(signal.SIGINT)
        if not interrupted or isinstance(self._wait(request, _GRACE_SECONDS), str):
            self.close()
        return Failure(reply)

    def ask(self, request: dict[str, Any]) -> Any:
        """What ``student_process.report`` replies, unvalidated, or a failure."""
        question, answer = self._root / "request.json", self._root / "reply.json"
        try:
            question.write_bytes(json.dumps(request).encode())
            answer.unlink(missing_ok=True)
            call = f"{_INSIDE}.report({str(question)!a}, {str(answer)!a})"
            if failure := self.run(call, silent=True):
                return failure
            with answer.open("rb") as file:
                return json.loads(file.read(OUTCOME_BYTES))
        except (OSError, ValueError, RecursionError):
            return None

    def _send(self, code: str, *, silent: bool) -> str:
        content = {"code": code, "silent": silent, "allow_stdin": False, "stop_on_error": False}
        message = self._session.send(self._socket, "execute_request", content)
        assert message is not None
        return str(message["header"]["msg_id"])

    def _wait(self, request: str, seconds: float) -> dict[str, Any] | str:
        """The reply, or what the code did instead of finishing.

        Time counts while the code computes or sleeps, and not while it waits for a free core, so
        a busy machine gives the same marks.
        """
        start = last = time.monotonic()
        used, (cpu, _, _) = 0.0, self._usage()
        while True:
            ready = self._socket.poll(_POLL_MILLISECONDS)
            if self._stop.is_set():
                raise StoppedError
            now, (total, memory, busy) = time.monotonic(), self._usage()
            if not _STATUS_TELLS:
                busy = total - cpu > _IDLE_SHARE * (now - last)
            # Capped, since a long gap means that we were the ones kept waiting.
            idle = 0.0 if busy or ready else min(now - last, 2 * _POLL_MILLISECONDS / 1000)
            step = max(total - cpu, idle)
            used, self.seconds, cpu, last = used + step, self.seconds + step, total, now
            if memory > self._limits.megabytes * MB:
                return f"used more than {self._limits.megabytes:,} MB of memory"
            if ready:
                with contextlib.suppress(ValueError, TypeError):
                    _, message = self._session.recv(self._socket)
                    if message and message["parent_header"].get("msg_id") == request:
                        return dict(message["content"])
            elif not self.alive:
                return "crashed Python"
            if used > seconds or now - start > _WALL_FACTOR * seconds:
                return f"ran for more than {seconds:g} s"

    def _usage(self) -> tuple[float, int, bool]:
        """CPU seconds, bytes of memory and whether any is running, over the kernel's processes."""
        # Finding children means reading the system's whole table of processes.
        if time.monotonic() > self._next_census and self.alive:
            self._next_census = time.monotonic() + _CENSUS_SECONDS
            with contextlib.suppress(psutil.Error):
                family = psutil.Process(self._supervisor.pid).children(recursive=True)
                self._processes[1:] = [p for p in family if p not in self._processes[:1]]
        cpu, memory, busy = 0.0, 0, False
        for process in self._processes:
            with contextlib.suppress(psutil.Error), process.oneshot():
                cpu += sum(process.cpu_times()[:4])
                memory += process.memory_info().rss
                busy |= process.status() in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        return cpu, memory, busy

    def _end_processes(self) -> None:
        # Closing its input tells the supervisor to end them all. The rest is for when it has died.
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._supervisor.communicate(timeout=60)
        self._supervisor.kill()
        self._supervisor.wait()
        for process in self._processes:
            with contextlib.suppress(psutil.Error):
                process.kill()

    def close(self) -> None:
        """End every process and remove the folder."""
        self._stack.close()
